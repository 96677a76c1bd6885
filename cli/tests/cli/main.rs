//! The host tool, run as a user runs it.

mod manners;
mod support;
