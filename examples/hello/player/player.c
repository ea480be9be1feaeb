#include <player.h>
#include <stdio.h>

void play(int seconds) { printf("%d samples\n", codec_samples(seconds)); }
