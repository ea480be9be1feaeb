//! Editor and terminal features as plain data.
