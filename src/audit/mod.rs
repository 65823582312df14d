//! Checking and comparing finished runs: verify, replay and diff.
