//! A geometry that validates is a whole number of blocks.

#![no_main]

use flashkeep::medium::Geometry;

libfuzzer_sys::fuzz_target!(|shape: (u32, u32, u16)| {
    let geometry = Geometry::flash(shape.0, shape.1, shape.2);
    if geometry.validate().is_ok() {
        assert_eq!(geometry.blocks() * geometry.block_size, geometry.size);
    }
});
