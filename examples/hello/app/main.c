#include <player.h>
#include <stdio.h>

int main(void) {
  printf("hello at %d Hz\n", CODEC_RATE);
  play(1);
}
