//! Writes that are asked for now, also from an interrupt, and carried out later.

pub mod request;

pub mod submit;

pub mod worker;

pub mod critical;
