# Adds a static library that builds with warnings on.
function(add_component name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "HEADERS" "SOURCES;USES")
  add_library(${name} STATIC ${ARG_SOURCES})
  target_include_directories(${name} PUBLIC ${ARG_HEADERS})
  target_compile_options(${name} PRIVATE -Wall)
  target_link_libraries(${name} PUBLIC ${ARG_USES})
endfunction()
