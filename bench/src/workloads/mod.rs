//! What the stores are made to do. Whatever a workload reads back, it compares with what it wrote.

pub mod alone;
pub mod log;
pub mod map;
