file(GLOB info_sources CONFIGURE_DEPENDS info/*.c)
add_executable(vgb-info ${info_sources} common/json.c)
target_include_directories(vgb-info PRIVATE common)
target_link_libraries(vgb-info PRIVATE vgb PkgConfig::VGB_EPOXY ${CMAKE_DL_LIBS})
vgb_strict_warnings(vgb-info)

if(NOT (TARGET kit AND VGB_GLSLANG))
  vgb_leave_out("the benchmarks" "the Vulkan loader (libvulkan-dev) and glslang-tools")
  return()
endif()

# The tests count what these ask of the simulated kernel.
vgb_add_shaders(bench_shaders ${CMAKE_CURRENT_SOURCE_DIR}/bench/stamped.frag ${PROJECT_SOURCE_DIR}/shaders/fullscreen.vert)
add_library(bench_contenders STATIC bench/by_hand.c bench/contender.c bench/frames.c bench/lists.c bench/picture.c
                                    bench/raw_image.c bench/raw_sync.c)
target_link_libraries(bench_contenders PUBLIC bench_shaders kit vgb)
vgb_strict_warnings(bench_contenders)

add_executable(count_items bench/count_items.c)
target_link_libraries(count_items PRIVATE bench_contenders)
vgb_strict_warnings(count_items)

add_executable(vgb-bench bench/adoption.c bench/growth.c bench/main.c bench/results.c bench/rounds.c bench/streams.c
                         bench/video.c common/json.c)
target_include_directories(vgb-bench PRIVATE common)
target_link_libraries(vgb-bench PRIVATE bench_contenders Threads::Threads)
vgb_strict_warnings(vgb-bench)

pkg_check_modules(BENCH_WINDOWS QUIET IMPORTED_TARGET glfw3 x11)
if(BENCH_WINDOWS_FOUND)
  include(CheckLibraryExists)
  check_library_exists("${BENCH_WINDOWS_LINK_LIBRARIES}" glfwGetX11Window "" GLFW_HAS_X11)
endif()
if(BENCH_WINDOWS_FOUND AND GLFW_HAS_X11)
  target_sources(vgb-bench PRIVATE bench/full_hd.c bench/raw_presenter.c bench/screen.c bench/windows.c)
  target_link_libraries(vgb-bench PRIVATE PkgConfig::BENCH_WINDOWS)
  target_compile_definitions(vgb-bench PRIVATE HAS_WINDOWS)
else()
  vgb_leave_out("the presenter's benchmarks" "GLFW for X11 (libglfw3-dev and libx11-dev)")
endif()
