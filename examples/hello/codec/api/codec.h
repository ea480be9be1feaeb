#pragma once

int codec_samples(int seconds);
