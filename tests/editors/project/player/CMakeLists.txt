add_component(player SOURCES player.cpp HEADERS include USES codec)
target_compile_features(player PUBLIC cxx_std_20)
