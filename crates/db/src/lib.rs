//! The salsa database, and the one door to files, the environment and host tools.
