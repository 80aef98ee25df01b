# Defines vgb::vgb (shared) and vgb::vgb_static, and vgb::pipewire if that is installed. The component pipewire asks for it.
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

include(${CMAKE_CURRENT_LIST_DIR}/vgb-pipewire-targets.cmake OPTIONAL)
foreach(vgb_component ${vgb_FIND_COMPONENTS})
  if(TARGET vgb::${vgb_component})
    set(vgb_${vgb_component}_FOUND TRUE)
  elseif(vgb_FIND_REQUIRED_${vgb_component})
    set(vgb_FOUND FALSE)
    set(vgb_NOT_FOUND_MESSAGE "this vgb was built without the component ${vgb_component}")
  endif()
endforeach()
