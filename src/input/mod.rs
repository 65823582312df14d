//! Tables, times and instance files, read into a depot.
