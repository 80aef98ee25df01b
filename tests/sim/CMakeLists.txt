# What tools/stack needs for the simulated stacks, in sim/ of the build directory. See docs/maintainers/simulation.md.

set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${sim_directory})

add_library(vgb_sim SHARED verdict.c "$<FILTER:$<TARGET_OBJECTS:vgb_objects>,EXCLUDE,/check/verdict>")
set_target_properties(vgb_sim PROPERTIES OUTPUT_NAME vgb SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(vgb_sim PRIVATE ${PROJECT_SOURCE_DIR}/bridge)
target_link_libraries(vgb_sim PRIVATE $<TARGET_PROPERTY:vgb,LINK_LIBRARIES>)
target_link_options(vgb_sim PRIVATE $<TARGET_PROPERTY:vgb,LINK_OPTIONS>)
add_dependencies(vgb_sim vgb_objects)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernel/*.c)
add_library(sim_kernel SHARED ${kernel_sources})
target_include_directories(sim_kernel SYSTEM PRIVATE ${DRM_INCLUDE_DIRS})
target_link_libraries(sim_kernel PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB icd_sources CONFIGURE_DEPENDS icd/*.c)
add_library(sim_icd MODULE ${icd_sources})
target_include_directories(sim_icd SYSTEM PRIVATE ${VGB_VULKAN_INCLUDE_DIR})
target_compile_definitions(sim_icd PRIVATE VK_NO_PROTOTYPES)
target_link_libraries(sim_icd PRIVATE sim_kernel Threads::Threads ${CMAKE_DL_LIBS})
# The loader unloads a driver with its last instance, which would leak the records.
target_link_options(sim_icd PRIVATE LINKER:-z,nodelete)
file(GENERATE OUTPUT ${sim_directory}/icd.json CONTENT
     [[{"file_format_version": "1.0.0", "ICD": {"library_path": "./libsim_icd.so", "api_version": "1.3.0"}}]])

foreach(target sim_kernel sim_icd)
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden)
  vgb_strict_warnings(${target})
  # These are loaded into the shell's tools too, which have no sanitizer's runtime.
  if(VGB_SANITIZE)
    target_compile_options(${target} PRIVATE -fno-sanitize=all)
    target_link_options(${target} PRIVATE -fno-sanitize=all)
  endif()
endforeach()

add_library(preempt_zink MODULE preempt_zink.c)
target_link_libraries(preempt_zink PRIVATE ${CMAKE_DL_LIBS})

add_custom_target(sim DEPENDS vgb_sim sim_kernel sim_icd)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(sim_support STATIC ${support})
target_include_directories(sim_support PUBLIC . support)
target_include_directories(sim_support SYSTEM PUBLIC ${DRM_INCLUDE_DIRS})
target_link_libraries(sim_support PUBLIC test_support)

file(GLOB programs CONFIGURE_DEPENDS *_test.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE sim_support test_support)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_dependencies(${name} sim)
endforeach()
