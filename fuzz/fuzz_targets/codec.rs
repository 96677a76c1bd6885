//! Any groups come back bit for bit, through the engine's reader and through a second one.

#![no_main]

#[path = "../../tests/packet/exchange.rs"]
mod exchange;
#[path = "../../tests/packet/round_trip.rs"]
mod round_trip;
#[path = "../../tests/format/second_codec.rs"]
mod second_codec;
#[path = "../../tests/packet/second_reader.rs"]
mod second_reader;

libfuzzer_sys::fuzz_target!(|input: &[u8]| round_trip::check(input));
