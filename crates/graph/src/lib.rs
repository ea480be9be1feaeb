//! Generator expressions, links and usage requirements for each target and configuration.
