//! The host tool, run as a user runs it.

mod archive;
mod manners;
mod support;
