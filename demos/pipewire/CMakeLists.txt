# An example for each direction, with the toolkits' painter in the place of a program's own drawing.
if(NOT (TARGET vgb-pipewire AND TARGET toolkit_chores))
  return()
endif()

foreach(name send receive)
  add_executable(vgb-example-pipewire-${name} ${name}.c)
  target_include_directories(vgb-example-pipewire-${name} PRIVATE ../toolkits)
  target_link_libraries(vgb-example-pipewire-${name} PRIVATE toolkit_chores vgb::pipewire)
  vgb_strict_warnings(vgb-example-pipewire-${name})
endforeach()
