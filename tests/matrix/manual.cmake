# The manual: its links and quotations, the API reference, and the tutorial.

if(VGB_SANITIZE OR NOT TARGET vgb-info)
  return()
endif()

add_test(NAME release/pages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/manual/check-pages $<TARGET_FILE:vgb-info>)
# Doxygen fails on any warning, such as a function or a field that has no comment.
add_test(NAME release/reference COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target reference)
set_tests_properties(release/pages release/reference PROPERTIES LABELS "release;long" TIMEOUT 900)

begin_long_runs()
foreach(stack system zink)
  add_run(tutorial ${stack} ${with_display} ${CMAKE_CURRENT_SOURCE_DIR}/manual/check-tutorial ${PROJECT_BINARY_DIR})
endforeach()
end_long_runs()
