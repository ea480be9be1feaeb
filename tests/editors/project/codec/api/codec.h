int channels();
