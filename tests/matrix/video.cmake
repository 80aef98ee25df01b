# Video frames: their colours on every stack that draws, their dma-bufs in the guest, and their order on GPU drivers.

target_include_directories(video_dma_buf_test SYSTEM PRIVATE ${VGB_DRM_INCLUDE_DIR})

on_stacks(video_stream system)

begin_long_runs()
# Each conversion compiles a shader, so the sanitizers keep to one stack of each driver.
set(video_stacks ${main_stacks})
if(VGB_SANITIZE)
  set(video_stacks system zink angle)
endif()
on_stacks(video ${video_stacks})
on_stacks(video_wrap ${video_stacks})
foreach(profile core es)
  add_run(video/${profile} system $<TARGET_FILE:video_test> * ${profile})
endforeach()
on_stacks(video_stream zink angle)
on_path(video mismatched copy+host)
on_path(video_wrap mismatched copy+host)

# QEMU 7.2's emulation of AVX gives llvmpipe wrong chroma, which the same code on a real CPU does not have.
set(without_avx env GALLIUM_OVERRIDE_CPU_CAPS=sse4.1)
add_run(video_dma_buf dmabuf ${without_avx} $<TARGET_FILE:video_dma_buf_test>)
set_tests_properties(dmabuf/video_dma_buf PROPERTIES ENVIRONMENT VGB_GUEST_DEVICES=syncobj)

if(TARGET sim AND NOT VGB_SANITIZE)
  foreach(stack amd-26 amd ${intel_stacks} zink-amd zink-intel)
    on_usual_chip(video_order ${stack})
  endforeach()
  # These cannot play the decoder of a multi-planar dma-buf: RADV 22.3 reports wrong strides, and NVK crashes.
  foreach(stack amd-old nvk)
    on_usual_chip(video_order ${stack} *order*)
  endforeach()
  foreach(stack amd-26 intel-26 zink-amd zink-intel)
    on_usual_chip(video_wrap ${stack})
  endforeach()
endif()

if(NOT VGB_SANITIZE AND TARGET demo_png)
  set(check_examples ${CMAKE_CURRENT_SOURCE_DIR}/video/check-examples $<TARGET_FILE_DIR:vgb-demo-hello>)
  foreach(stack system mesa-new)
    add_run(video_examples/ffmpeg ${stack} ${check_examples} ffmpeg)
  endforeach()
  add_run(video_examples/encode system ${check_examples} encode stream)
  add_run(video_examples/encode dmabuf ${without_avx} ${check_examples} encode_dma_bufs)
  set_tests_properties(dmabuf/video_examples/encode PROPERTIES ENVIRONMENT VGB_GUEST_DEVICES=syncobj)
  add_run(video_examples/camera dmabuf ${without_avx} ${check_examples} camera)
  set_tests_properties(dmabuf/video_examples/camera PROPERTIES ENVIRONMENT VGB_GUEST_DEVICES=camera)
endif()
end_long_runs()
