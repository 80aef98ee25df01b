# vgb-run. This file comes after present.cmake, whose Wayland windows it uses.

if(NOT TARGET vgb-run)
  return()
endif()

add_library(presents_layer MODULE launcher/presents_layer.c)
target_include_directories(presents_layer SYSTEM PRIVATE ${VGB_VULKAN_INCLUDE_DIR})
add_library(other_vendor MODULE launcher/other_vendor.c)
set_target_properties(other_vendor PROPERTIES OUTPUT_NAME GLX_other SUFFIX .so.0
                                              LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(with_layers ${CMAKE_CURRENT_SOURCE_DIR}/launcher/with-layers $<TARGET_FILE:presents_layer>)
set(vgb_run $<TARGET_FILE:vgb-run>)

# add_launched_tests(SYSTEM SOURCES LIBRARIES TEST...): each test as a program for one window system.
function(add_launched_tests system sources libraries)
  list(TRANSFORM sources PREPEND launcher/)
  add_library(launched_${system} STATIC launcher/sights.c ${sources})
  target_include_directories(launched_${system} PRIVATE $<TARGET_PROPERTY:test_support,INCLUDE_DIRECTORIES>)
  target_link_libraries(launched_${system} PUBLIC ${libraries} PRIVATE kit vgb_static PkgConfig::CMOCKA)
  foreach(test ${ARGN})
    add_executable(launched_${test}_${system} launcher/${test}_test.c)
    target_link_libraries(launched_${test}_${system} PRIVATE test_support launched_${system})
    set_target_properties(launched_${test}_${system} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_dependencies(launched_${test}_${system} vgb-run presents_layer)
  endforeach()
endfunction()

set(server_of_glx ${with_display})
set(server_of_egl_x11 ${with_display})
set(server_of_egl_wayland ${CMAKE_CURRENT_SOURCE_DIR}/with-compositor)
set(launcher_of_windows ${vgb_run} --strict)
set(launcher_of_legacy ${vgb_run} --strict)
set(launcher_of_options ${vgb_run} --strict --effect @EFFECT@ --stream frames)
set(launcher_of_fallback env VK_ICD_FILENAMES=/dev/null VK_DRIVER_FILES=/dev/null ${vgb_run})

# launch(TEST SYSTEM STACK...)
function(launch test system)
  foreach(stack ${ARGN})
    add_run(launcher/${test}/${system} ${stack} ${server_of_${system}} ${with_layers} ${launcher_of_${test}}
            $<TARGET_FILE:launched_${test}_${system}>)
  endforeach()
endfunction()

pkg_check_modules(XCB QUIET IMPORTED_TARGET xcb)
add_launched_tests(glx "glx.c;x11_window.c" "PkgConfig::X11;PkgConfig::XCB" windows legacy options fallback)
add_launched_tests(egl_x11 "egl.c;egl_x11.c;x11_window.c" PkgConfig::X11 windows fallback)
set_target_properties(launched_legacy_glx PROPERTIES ENABLE_EXPORTS ON)

launch(legacy glx system)

begin_long_runs()
launch(legacy glx mesa-26)
launch(windows glx system mesa-26)
add_run(launcher/windows/glx zink-26 ${with_display} ${with_layers} ${launcher_of_windows}
        $<TARGET_FILE:launched_windows_glx> each_kind*)
# SwiftShader raises an X error for a window that has gone, where lavapipe returns an error.
add_run(launcher/legacy/glx mismatched ${with_display} ${with_layers} env VGB_MEMORY=copy ${launcher_of_legacy}
        $<TARGET_FILE:launched_legacy_glx> a_window_that_is_blank_or_gone*)
launch(windows egl_x11 system mesa-new)
launch(options glx system)
launch(fallback glx system)
launch(fallback egl_x11 system)

if(NOT VGB_SANITIZE)
  add_run(launcher/command system ${with_display} ${with_layers} ${CMAKE_CURRENT_SOURCE_DIR}/launcher/check-command
          ${vgb_run} ${CMAKE_CURRENT_BINARY_DIR})
  add_run(launcher/programs system ${with_layers} ${CMAKE_CURRENT_SOURCE_DIR}/launcher/check-programs ${vgb_run})
  if(TARGET vgb-pipewire)
    add_run(launcher/pipewire system ${CMAKE_CURRENT_SOURCE_DIR}/with-pipewire ${with_display}
            ${CMAKE_CURRENT_SOURCE_DIR}/launcher/check-pipewire ${vgb_run})
  endif()
endif()

pkg_check_modules(WAYLAND_MORE QUIET IMPORTED_TARGET wayland-egl wayland-server)
if(NOT (TARGET wayland_shell AND WAYLAND_MORE_FOUND))
  vgb_leave_out("vgb-run's tests on Wayland" "weston, libwayland-dev and wayland-protocols")
  end_long_runs()
  return()
endif()

add_launched_tests(egl_wayland "egl.c;egl_wayland.c" "wayland_shell;PkgConfig::WAYLAND_MORE" windows options fallback)
launch(windows egl_wayland system mesa-26)
launch(options egl_wayland mesa-26)
launch(fallback egl_wayland system)

set(linux_dmabuf ${protocols}/unstable/linux-dmabuf/linux-dmabuf-unstable-v1.xml)
add_custom_command(OUTPUT linux-dmabuf-server.h linux-dmabuf.c xdg-shell-server.h DEPENDS ${linux_dmabuf} ${xdg_shell}
                   COMMAND ${VGB_WAYLAND_SCANNER} server-header ${linux_dmabuf} linux-dmabuf-server.h
                   COMMAND ${VGB_WAYLAND_SCANNER} private-code ${linux_dmabuf} linux-dmabuf.c
                   COMMAND ${VGB_WAYLAND_SCANNER} server-header ${xdg_shell} xdg-shell-server.h)
add_executable(blind_compositor launcher/blind_compositor.c ${CMAKE_CURRENT_BINARY_DIR}/linux-dmabuf.c)
target_include_directories(blind_compositor SYSTEM PRIVATE ${VGB_DRM_INCLUDE_DIR})
target_link_libraries(blind_compositor PRIVATE wayland_shell PkgConfig::WAYLAND_MORE)
set_target_properties(blind_compositor PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

if(NOT VGB_SANITIZE)
  foreach(stack amd-26 intel-26 nvk)
    usual_chip(chip ${stack})
    foreach(test windows options)
      add_sim_run(launcher/${test} ${stack} ${chip} $<TARGET_FILE:blind_compositor> ${with_layers}
                  ${launcher_of_${test}} $<TARGET_FILE:launched_${test}_egl_wayland>)
    endforeach()
  endforeach()
endif()
end_long_runs()
