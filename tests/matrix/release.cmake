# The ABI, the package, and earlier releases.

# tests/release/check-compat runs it as compiled against each earlier release. Here it shows that such source still compiles.
add_executable(old_app release/compat/old_app.c)
target_link_libraries(old_app PRIVATE kit vgb PkgConfig::X11)
set_target_properties(old_app PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# They take one core each, so they run beside the other tests. They choose their own stacks.
function(add_release_check name script)
  add_test(NAME release/${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(release/${name} PROPERTIES LABELS "release;long" TIMEOUT 900)
endfunction()

if(NOT VGB_SANITIZE)
  add_release_check(check-abi release/check-abi $<TARGET_FILE:vgb>)
  if(TARGET vgb-pipewire)
    add_release_check(check-abi/pipewire release/check-abi $<TARGET_FILE:vgb-pipewire>)
  endif()
  add_release_check(check-package release/check-package)
  foreach(release 1.0 1.1)
    add_release_check(check-compat/${release} release/check-compat ${PROJECT_BINARY_DIR} ${release})
  endforeach()
  add_release_check(check-layers programs/check-layers)
endif()
