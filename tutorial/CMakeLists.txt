# The steps of docs/tutorial.md, built with the demos. tests/manual/check-tutorial builds them as a reader does.
if(NOT TARGET vgb-demo-fog)
  return()
endif()

add_custom_command(OUTPUT invert.h DEPENDS invert.frag VERBATIM
                   COMMAND ${VGB_GLSLANG} --quiet -V --vn invert_code -o invert.h ${CMAKE_CURRENT_SOURCE_DIR}/invert.frag)
pkg_check_modules(TUTORIAL REQUIRED QUIET IMPORTED_TARGET glfw3 gl)
foreach(step step1 step2 step3 step4)
  add_executable(vgb-tutorial-${step} ${step}.c)
  target_link_libraries(vgb-tutorial-${step} PRIVATE vgb PkgConfig::TUTORIAL ${VGB_VULKAN_LIBRARY})
  vgb_strict_warnings(vgb-tutorial-${step})
endforeach()
target_sources(vgb-tutorial-step4 PRIVATE invert.h)
target_include_directories(vgb-tutorial-step4 SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
