if(NOT TARGET vgb-pipewire)
  return()
endif()

# The tests link libvgb statically, for their spies. So they take vgb-pipewire as one object, with its names hidden.
add_custom_command(OUTPUT library.o COMMAND_EXPAND_LISTS VERBATIM
                   COMMAND ${CMAKE_LINKER} -r -o library.o $<TARGET_OBJECTS:vgb_pipewire_objects>
                   COMMAND ${CMAKE_OBJCOPY} --localize-hidden library.o
                   DEPENDS vgb_pipewire_objects $<TARGET_OBJECTS:vgb_pipewire_objects>)
add_library(pipewire_support STATIC library.o pair.c sender.c)
target_include_directories(pipewire_support PUBLIC ${PROJECT_SOURCE_DIR}/pipewire/include
                           $<TARGET_PROPERTY:test_support,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(pipewire_support PUBLIC vgb_static PkgConfig::VGB_PIPEWIRE)

foreach(name frames faults)
  add_executable(pipewire_${name}_test ${name}_test.c)
  target_link_libraries(pipewire_${name}_test PRIVATE test_support pipewire_support)
  set_target_properties(pipewire_${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
