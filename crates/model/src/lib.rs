//! Plain data: values with provenance, targets, directories, policies and problems.
