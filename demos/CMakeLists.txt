pkg_check_modules(STB QUIET IMPORTED_TARGET stb)
if(NOT (TARGET demo_kit AND VGB_GLSLANG AND STB_FOUND))
  vgb_leave_out("the demos" "libvulkan-dev, glslang-tools and libstb-dev")
  return()
endif()

file(GLOB shaders CONFIGURE_DEPENDS ../shaders/*.vert ../shaders/*.frag ../shaders/*.comp)
vgb_add_shaders(demo_shaders ${shaders})

add_library(demo_png STATIC common/png.c)
target_link_libraries(demo_png PUBLIC demo_kit PkgConfig::STB)
vgb_strict_warnings(demo_png)

add_executable(vgb-demo-hello hello.c)
target_link_libraries(vgb-demo-hello PRIVATE demo_png demo_shaders vgb)
vgb_strict_warnings(vgb-demo-hello)
