//! The interpreter of the CMake language.
