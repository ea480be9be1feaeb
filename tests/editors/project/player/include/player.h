bool play();
