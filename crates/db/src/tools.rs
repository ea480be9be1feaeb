//! The fixed queries that are put to host programs.
