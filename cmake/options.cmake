# How the project's own code is compiled.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra)

if(VGB_SANITIZE)
  add_compile_options(-fsanitize=${VGB_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${VGB_SANITIZE})
endif()

# For source, as against tests.
function(vgb_strict_warnings target)
  if(VGB_STRICT)
    target_compile_options(${target} PRIVATE -Werror -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wformat=2
                           -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wundef -Wvla)
  endif()
endfunction()

function(vgb_leave_out what packages)
  if(VGB_STRICT)
    message(FATAL_ERROR "${what} need ${packages}")
  endif()
  message(STATUS "Leaving out ${what}, which need ${packages}")
endfunction()
