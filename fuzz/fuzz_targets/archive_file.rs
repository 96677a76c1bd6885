//! Any bytes, as an hour's file of the archive.

#![no_main]

include!("../archive_modules.rs");

libfuzzer_sys::fuzz_target!(|input: &[u8]| hostile::check_file(input));
