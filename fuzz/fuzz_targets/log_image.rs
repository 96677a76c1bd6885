//! Mounts, reads and writes any image of a log, also with valid checksums over hostile contents.

#![no_main]

#[allow(dead_code)] // It serves both stores.
#[path = "../../tests/reliability/hostile/mod.rs"]
mod hostile;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    hostile::exercise_log(input);
});
