cmake_minimum_required(VERSION 3.20)
project(hello C)

include(cmake/helpers.cmake)
add_subdirectory(codec)
add_subdirectory(player)

add_executable(app app/main.c)
target_link_libraries(app PRIVATE hello::player)
target_compile_definitions(app PRIVATE $<$<CONFIG:Debug>:CHECKS>)
