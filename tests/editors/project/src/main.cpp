#include <player.h>

int main() { return play() ? 0 : 1; }
