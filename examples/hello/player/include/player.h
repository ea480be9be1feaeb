#pragma once

#include <codec.h>

void play(int seconds);
