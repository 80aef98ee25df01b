# Everyday Vulkan and GL, which the benchmark and the tests use too. It leaves the choice of libvgb to the program.
if(VGB_VULKAN_LIBRARY)
  add_library(demo_kit STATIC EXCLUDE_FROM_ALL fatal.c gl_kit.c vk_kit.c vk_pass.c vk_pipeline.c)
  target_include_directories(demo_kit PUBLIC . ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(demo_kit SYSTEM PUBLIC ${VGB_VULKAN_INCLUDE_DIR})
  target_link_libraries(demo_kit PUBLIC ${VGB_VULKAN_LIBRARY} PkgConfig::VGB_EPOXY m)
  vgb_strict_warnings(demo_kit)
endif()
