cmake_minimum_required(VERSION 3.25)
project(studio CXX)

include(cmake/components.cmake)
add_subdirectory(codec)
add_subdirectory(player)

add_executable(app src/main.cpp)
target_include_directories(app PRIVATE src)
target_compile_definitions(app PRIVATE $<$<CONFIG:Debug>:CHECKS>)
target_link_libraries(app PRIVATE player)

if(WIN32)
  target_compile_definitions(app PRIVATE UNICODE)
endif()
