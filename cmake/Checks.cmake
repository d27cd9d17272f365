# Compiler warnings, and the sanitizers that the C tests run under.
option(HN_SANITIZE "Build with AddressSanitizer and UBSan, and treat warnings as errors" OFF)

if(NOT MSVC)
  add_compile_options(-Wall -Wextra -Wshadow)
  if(HN_SANITIZE)
    add_compile_options(-Werror -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
  endif()
endif()
