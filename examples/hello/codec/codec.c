#include <codec.h>

int codec_samples(int seconds) { return seconds * CODEC_RATE; }
