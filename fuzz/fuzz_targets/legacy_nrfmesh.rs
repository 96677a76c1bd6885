//! Any bytes, read as a dump of nRF5 Mesh.

#![no_main]

#[path = "../../tests/legacy/hostile.rs"]
mod hostile;

libfuzzer_sys::fuzz_target!(|input: &[u8]| hostile::check(
    flashkeep::legacy::System::NrfMesh,
    input
));
