//! Tests of each feature of the language.
