cmake_minimum_required(VERSION 3.16)
project(hestonlu C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
option(HN_TESTS "Build the C tests" OFF)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/../cmake")
include(Checks)
include(InstructionSets)

add_library(hestonlu SHARED src/ordering.c src/symbolic.c src/factor.c src/solve.c src/cells.c src/dispatch.c
                            src/kernels_portable.c)
target_include_directories(hestonlu PUBLIC include)
target_compile_definitions(hestonlu PRIVATE HN_BUILDING)
hn_add_instruction_sets(hestonlu)
install(TARGETS hestonlu LIBRARY DESTINATION . RUNTIME DESTINATION .)

if(HN_TESTS)
  enable_testing()
  add_executable(test_hestonlu tests/test_hestonlu.c)
  target_link_libraries(test_hestonlu hestonlu $<$<NOT:$<C_COMPILER_ID:MSVC>>:m>)
  add_test(NAME hestonlu COMMAND test_hestonlu)
endif()
