# The examples of docs/video.md. A missing FFmpeg is no error, even with VGB_STRICT.
if(NOT TARGET demo_png)
  return()
endif()

# A build with sanitizers does not run them, and needs only their compile commands, for clang-tidy.
if(VGB_SANITIZE)
  set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL TRUE)
endif()

function(add_video_example name)
  add_executable(vgb-example-${name} ${name}.c canvas.c)
  target_link_libraries(vgb-example-${name} PRIVATE demo_png vgb ${ARGN})
  vgb_strict_warnings(vgb-example-${name})
endfunction()

add_video_example(camera)

pkg_check_modules(LIBDRM QUIET IMPORTED_TARGET libdrm)
if(LIBDRM_FOUND)
  add_video_example(encode PkgConfig::LIBDRM)
else()
  vgb_leave_out("the encode example" "libdrm-dev")
endif()

pkg_check_modules(AVUTIL QUIET IMPORTED_TARGET libavutil>=57.28)
if(AVUTIL_FOUND)
  add_video_example(ffmpeg PkgConfig::AVUTIL)
else()
  message(STATUS "Leaving out the ffmpeg example; it needs libavutil-dev of FFmpeg 5.1 or later")
endif()
