# Declares a library of one source, with its public headers in the folder HEADERS.
function(hello_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" HEADERS "")
  add_library(${name} STATIC ${name}.c)
  add_library(hello::${name} ALIAS ${name})
  target_include_directories(${name} PUBLIC ${arg_HEADERS})
endfunction()
