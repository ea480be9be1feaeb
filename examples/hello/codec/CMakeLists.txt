hello_library(codec HEADERS api)
target_compile_definitions(codec PUBLIC CODEC_RATE=44100 PRIVATE CODEC_INTERNAL)
