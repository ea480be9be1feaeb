#include <codec.h>

bool play() { return channels() > 0; }
