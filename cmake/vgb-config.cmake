# Defines vgb::vgb (shared) and vgb::vgb_static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)

find_path(VGB_VULKAN_INCLUDE_DIR vulkan/vulkan_core.h HINTS ENV VULKAN_SDK PATH_SUFFIXES include)
if(NOT VGB_VULKAN_INCLUDE_DIR)
  set(vgb_FOUND FALSE)
  set(vgb_NOT_FOUND_MESSAGE "vgb needs the Vulkan headers (libvulkan-dev)")
  return()
endif()

# Only the static library needs libepoxy at link time.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND AND NOT TARGET PkgConfig::VGB_EPOXY)
  pkg_check_modules(VGB_EPOXY QUIET IMPORTED_TARGET epoxy)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/vgb-targets.cmake)
set_property(TARGET vgb::vgb vgb::vgb_static APPEND PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${VGB_VULKAN_INCLUDE_DIR})
