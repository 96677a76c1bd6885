//! Any bytes, read as a dump of FlashLogger.

#![no_main]

#[path = "../../tests/legacy/hostile.rs"]
mod hostile;

libfuzzer_sys::fuzz_target!(|input: &[u8]| hostile::check(
    flashkeep::legacy::System::FlashLogger,
    input
));
