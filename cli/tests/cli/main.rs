//! The host tool, run as a user runs it.

mod append;
mod archive;
mod corrected_headers;
mod csv_forms;
mod csv_refusals;
mod damage;
mod dumps;
mod export;
mod info;
mod legacy;
mod manners;
mod plan;
mod plot;
mod recordings;
mod records;
mod support;
mod torture;
mod unpack;
