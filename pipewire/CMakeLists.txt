# The library vgb-pipewire. It uses only libvgb's public headers, and is left out without libpipewire.
pkg_check_modules(VGB_PIPEWIRE QUIET IMPORTED_TARGET GLOBAL libpipewire-0.3>=0.3.65)
if(NOT VGB_PIPEWIRE_FOUND)
  message(STATUS "Leaving out vgb-pipewire, which needs libpipewire-0.3-dev")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(vgb_pipewire_objects OBJECT ${sources})
set_target_properties(vgb_pipewire_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(vgb_pipewire_objects PRIVATE include ${PROJECT_SOURCE_DIR}/include)
target_include_directories(vgb_pipewire_objects SYSTEM PRIVATE ${VGB_VULKAN_INCLUDE_DIR} ${VGB_DRM_INCLUDE_DIR})
target_compile_definitions(vgb_pipewire_objects PRIVATE VK_NO_PROTOTYPES)
target_link_libraries(vgb_pipewire_objects PRIVATE PkgConfig::VGB_PIPEWIRE)
vgb_strict_warnings(vgb_pipewire_objects)
# PipeWire's macros are GNU statement expressions.
target_compile_options(vgb_pipewire_objects PRIVATE $<$<C_COMPILER_ID:Clang>:-Wno-gnu-statement-expression>)

add_library(vgb-pipewire SHARED $<TARGET_OBJECTS:vgb_pipewire_objects>)
add_library(vgb::pipewire ALIAS vgb-pipewire)
set_target_properties(vgb-pipewire PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      EXPORT_NAME pipewire INSTALL_RPATH "$ORIGIN")
target_include_directories(vgb-pipewire PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(vgb-pipewire PUBLIC vgb PRIVATE PkgConfig::VGB_PIPEWIRE Threads::Threads)
target_link_options(vgb-pipewire PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/bridge/exports.map")

if(VGB_INSTALL)
  install(TARGETS vgb-pipewire EXPORT vgb-pipewire)
  install(DIRECTORY include/vgb DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT vgb-pipewire NAMESPACE vgb:: FILE vgb-pipewire-targets.cmake
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/vgb)
  configure_file(vgb-pipewire.pc.in vgb-pipewire.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/vgb-pipewire.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()
