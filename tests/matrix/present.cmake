# The presenter: on a fake window system, on X11 and on Wayland.

function(add_windows_test system)
  add_executable(present_${system}_test present/windows/windows_test.c present/windows/own_context.c
                 present/windows/${system}.c ${ARGN})
  target_link_libraries(present_${system}_test PRIVATE test_support)
  set_target_properties(present_${system}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

function(on_display test server)
  foreach(stack ${ARGN})
    add_run(${test} ${stack} ${CMAKE_CURRENT_SOURCE_DIR}/${server} $<TARGET_FILE:${test}_test>)
  endforeach()
endfunction()

foreach(test present_gl present_swapchain present_frame present_midframe present_manners)
  on_stacks(${test} ${main_stacks})
endforeach()

begin_long_runs()
on_path(present_frame mismatched copy+host)
on_path(present_gl mismatched copy+host)
# The copy path of GLES carries no depth with stencil.
add_run(present_midframe/copy+host mismatched env VGB_MEMORY=copy $<TARGET_FILE:present_midframe_test> vulkan_*)
add_run(present_midframe/ownership system env VGB_DEBUG=ownership $<TARGET_FILE:present_midframe_test> vulkan_*)
on_stacks(present_faults system zink-new angle)
foreach(test present_frame present_swapchain present_midframe)
  on_usual_chips(${test})
  on_zink_gpus(${test})
endforeach()
foreach(stack amd-26 intel-26 nvk)
  on_usual_chip(present_manners ${stack})
endforeach()
on_display(present_glx with-display system mesa-26)

# ANGLE's stack has a Vulkan loader without window systems.
set(window_stacks system zink zink-new mesa-26 zink-26)

pkg_check_modules(XCB QUIET IMPORTED_TARGET xcb)
if(XCB_FOUND)
  add_windows_test(x11)
  target_link_libraries(present_x11_test PRIVATE PkgConfig::XCB)
  on_display(present_x11 with-display ${window_stacks})
else()
  vgb_leave_out("the presenter's tests on X11" "libxcb1-dev")
endif()

pkg_check_modules(WAYLAND QUIET IMPORTED_TARGET wayland-client wayland-protocols)
find_program(VGB_WAYLAND_SCANNER wayland-scanner)
find_program(VGB_WESTON weston)
if(WAYLAND_FOUND AND VGB_WAYLAND_SCANNER AND VGB_WESTON)
  pkg_get_variable(protocols wayland-protocols pkgdatadir)
  set(xdg_shell ${protocols}/stable/xdg-shell/xdg-shell.xml)
  add_custom_command(OUTPUT xdg-shell.h xdg-shell.c DEPENDS ${xdg_shell}
                     COMMAND ${VGB_WAYLAND_SCANNER} client-header ${xdg_shell} xdg-shell.h
                     COMMAND ${VGB_WAYLAND_SCANNER} private-code ${xdg_shell} xdg-shell.c)
  add_library(wayland_shell STATIC present/windows/wayland_shell.c ${CMAKE_CURRENT_BINARY_DIR}/xdg-shell.c)
  target_include_directories(wayland_shell PUBLIC present/windows)
  target_include_directories(wayland_shell SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(wayland_shell PRIVATE $<TARGET_PROPERTY:test_support,INCLUDE_DIRECTORIES>)
  target_link_libraries(wayland_shell PUBLIC PkgConfig::WAYLAND PRIVATE kit vgb_static PkgConfig::CMOCKA)
  add_windows_test(wayland)
  target_link_libraries(present_wayland_test PRIVATE wayland_shell)
  on_display(present_wayland with-compositor ${window_stacks})
else()
  vgb_leave_out("the presenter's tests on Wayland" "weston, libwayland-dev and wayland-protocols")
endif()
end_long_runs()
