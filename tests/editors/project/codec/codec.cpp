int channels() { return CODEC_CHANNELS; }
