hello_library(player HEADERS include)
target_link_libraries(player PUBLIC hello::codec)
