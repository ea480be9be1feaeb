set(channels 2)
add_component(codec SOURCES codec.cpp HEADERS api)
target_compile_definitions(codec PUBLIC CODEC_CHANNELS=${channels} PRIVATE CODEC_INTERNAL)
set_property(TARGET codec PROPERTY INTERFACE_POSITION_INDEPENDENT_CODE ON)
