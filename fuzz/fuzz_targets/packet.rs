//! Any bytes, read as a packet.

#![no_main]

#[path = "../../tests/packet/exchange.rs"]
mod exchange;
#[path = "../../tests/packet/hostile.rs"]
mod hostile;

libfuzzer_sys::fuzz_target!(|input: &[u8]| hostile::check(input));
