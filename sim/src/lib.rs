//! Simulated media with counters and faults.
