//! Any bytes, as names of the archive's tables, days and files.

#![no_main]

include!("../archive_modules.rs");

libfuzzer_sys::fuzz_target!(|input: &[u8]| hostile::check_names(input));
