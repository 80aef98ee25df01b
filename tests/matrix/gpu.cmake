# The `gpu` stack, which is whatever hardware the machine has, and the tests of its probe and its report.

function(add_gpu_run name)
  add_run(${name} gpu ${ARGN})
  # support/probe.c ends a run with this status when the drivers do not offer its path, or GLX.
  set_tests_properties(gpu/${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# Left out are the tests that need the simulated kernel or a window, and those that expect a known driver's faults
# or its exact calls.
foreach(test probe bridge headless vulkan_info debug_log teardown fd_limit faults rendering_check external
             suballocation buffer_uses texture_uses lists submit share_group framebuffer adopt adopt_formats ownership
             present_gl present_swapchain present_frame formats shapes buffers forks stream protocol stream_load
             names attachments handoff_calls signals destroy growth conversion pass pass_refusals present_midframe
             present_manners video video_stream)
  add_gpu_run(${test} $<TARGET_FILE:${test}_test>)
endforeach()

foreach(path opaque_fd+semaphore_fd opaque_fd+sync_fd opaque_fd+host dma_buf+semaphore_fd dma_buf+sync_fd dma_buf+host
             copy+host)
  string(REPLACE + ";VGB_SYNC=" demands "VGB_MEMORY=${path}")
  foreach(test sync handoff halves model)
    add_gpu_run(${test}/${path} env ${demands} $<TARGET_FILE:${test}_test>)
  endforeach()
endforeach()

foreach(test contexts gl_state new_context)
  add_gpu_run(${test}/egl $<TARGET_FILE:${test}_test> egl_*)
  add_gpu_run(${test}/glx ${with_display} env VGB_TEST_NEEDS_GLX=1 $<TARGET_FILE:${test}_test> *glx*)
endforeach()

on_stacks(probe ${main_stacks})
if(NOT VGB_SANITIZE AND TARGET vgb-info)
  on_usual_chips(probe)
  add_run(gpu_report angle ${CMAKE_CURRENT_SOURCE_DIR}/gpu/check-report ${PROJECT_BINARY_DIR} $<TARGET_FILE:faulty_formats>)
endif()
