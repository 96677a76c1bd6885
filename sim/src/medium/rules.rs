//! What a store promises a chip. A broken promise panics, so that no test can overlook it.

use std::ops::Range;

use flashkeep::medium::Geometry;

fn inside(geometry: &Geometry, call: &str, offset: u32, length: usize) -> Range<usize> {
    let range = offset as usize..offset as usize + length;
    let size = geometry.size as usize;
    assert!(
        range.end <= size,
        "{call} of {range:?} leaves the medium of {size} bytes"
    );
    range
}

pub(crate) fn transfer(
    geometry: &Geometry,
    call: &str,
    offset: u32,
    length: usize,
) -> Range<usize> {
    let range = inside(geometry, call, offset, length);
    let most = usize::from(geometry.max_transfer);
    assert!(
        length <= most,
        "{call} of {range:?} moves more than {most} bytes"
    );
    range
}

pub(crate) fn program(geometry: &Geometry, offset: u32, length: usize) -> Range<usize> {
    let range = transfer(geometry, "program", offset, length);
    // A damage unit can be larger than a transfer, which is at least 16 bytes.
    let unit =
        usize::from(
            geometry
                .write_unit
                .min(if geometry.needs_erase { u16::MAX } else { 16 }),
        );
    assert!(
        length > 0 && (range.start | length) & (unit - 1) == 0,
        "program of {range:?} is not in whole units of {unit} bytes"
    );
    let page = usize::from(geometry.page_size);
    assert!(
        page == 0 || range.start ^ (range.end - 1) < page,
        "program of {range:?} wraps in a page of {page} bytes"
    );
    range
}

pub(crate) fn erase(geometry: &Geometry, offset: u32, length: u32) -> Range<usize> {
    let range = inside(geometry, "erase", offset, length as usize);
    assert!(
        geometry.needs_erase,
        "erase of {range:?} on a medium without erase"
    );
    assert!(
        length > 0 && (offset | length) & (geometry.block_size - 1) == 0,
        "erase of {range:?} is not in whole blocks"
    );
    range
}
