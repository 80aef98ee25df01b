pkg_check_modules(LAUNCHER QUIET IMPORTED_TARGET x11 x11-xcb xcb xcb-present wayland-client wayland-egl)
pkg_check_modules(LAUNCHER_HEADERS QUIET libglvnd wayland-egl-backend)
find_path(VGB_GLX_INCLUDE_DIR GL/glx.h)
if(NOT (LAUNCHER_FOUND AND LAUNCHER_HEADERS_FOUND AND VGB_GLX_INCLUDE_DIR))
  vgb_leave_out("vgb-run and its libraries" "libglvnd-core-dev, libgl-dev, libx11-xcb-dev, libxcb-present-dev, \
libwayland-dev and libwayland-egl-backend-dev")
  return()
endif()

# The build has the layout of the installation, so that one relative path leads from vgb-run to its libraries.
set(private_directory ${CMAKE_INSTALL_LIBDIR}/vgb)
file(RELATIVE_PATH bin_to_private ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/vgb)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

add_executable(vgb-run program/compile.c program/main.c program/trial.c)
target_compile_definitions(vgb-run PRIVATE AUDIT_LIBRARY="${bin_to_private}/libvgb-run-audit.so"
                                           HAS_PIPEWIRE=$<TARGET_EXISTS:vgb-pipewire>)
target_link_libraries(vgb-run PRIVATE vgb)
set_target_properties(vgb-run PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
                                         INSTALL_RPATH "$ORIGIN/${bin_to_lib}")

# A sanitizer's runtime cannot be loaded into an audit library's namespace.
add_library(vgb-run-audit MODULE audit/audit.c audit/static_tls.c)
if(VGB_SANITIZE)
  target_compile_options(vgb-run-audit PRIVATE -fno-sanitize=all)
  target_link_options(vgb-run-audit PRIVATE -fno-sanitize=all)
endif()
target_link_libraries(vgb-run-audit PRIVATE ${CMAKE_DL_LIBS})

file(GLOB module_sources CONFIGURE_DEPENDS module/*.c)
add_library(vgb-run-module SHARED ${module_sources})
target_compile_definitions(vgb-run-module PRIVATE GLX_GLXEXT_PROTOTYPES EGL_EGLEXT_PROTOTYPES VK_NO_PROTOTYPES)
target_include_directories(vgb-run-module SYSTEM PRIVATE ${LAUNCHER_HEADERS_INCLUDE_DIRS} ${VGB_GLX_INCLUDE_DIR})
target_include_directories(vgb-run-module PRIVATE ../pipewire/include)
target_link_libraries(vgb-run-module PRIVATE vgb PkgConfig::LAUNCHER PkgConfig::VGB_EPOXY Threads::Threads
                                             ${CMAKE_DL_LIBS})
set_target_properties(vgb-run-module PROPERTIES OUTPUT_NAME vgb-run INSTALL_RPATH "$ORIGIN/..")

get_filename_component(private_build_directory ${PROJECT_BINARY_DIR}/bin/${bin_to_private} ABSOLUTE)
set_target_properties(vgb-run-audit vgb-run-module PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${private_build_directory}
                                                              C_VISIBILITY_PRESET hidden)
add_dependencies(vgb-run vgb-run-audit vgb-run-module)
if(TARGET vgb-pipewire)
  add_dependencies(vgb-run vgb-pipewire)
  set_target_properties(vgb-run-module PROPERTIES BUILD_RPATH $<TARGET_FILE_DIR:vgb-pipewire>)
endif()
foreach(target vgb-run vgb-run-audit vgb-run-module)
  target_include_directories(${target} PRIVATE .)
  vgb_strict_warnings(${target})
endforeach()

if(VGB_INSTALL)
  install(TARGETS vgb-run)
  install(TARGETS vgb-run-audit vgb-run-module LIBRARY DESTINATION ${private_directory})
  install(FILES ../docs/man/vgb-run.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ../shaders/crt.frag ../shaders/fxaa.frag ../shaders/sharpen.frag
          DESTINATION ${CMAKE_INSTALL_DATADIR}/vgb/shaders)
endif()
