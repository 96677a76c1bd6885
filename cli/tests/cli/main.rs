//! The host tool, run as a user runs it.

mod archive;
mod legacy;
mod manners;
mod support;
