//! Getting past a damaged frame, and finding out whose it was.
//!
//! Without its key, an older value or a deleted one would show in its place. Its value is never
//! given out, even where the checksum could correct it.

use super::scan::Cursor;
use crate::block::{Frame, Input, Run};
use crate::crc::locate_wrong_byte;
use crate::medium::Medium;

/// The longest prefix of a frame. A wrong byte there moves the checksum, so it cannot be located.
const PREFIX: u32 = 3;

/// Makes the damaged frame that follows the cursor its current one. Returns false if nothing more
/// of the block can be read.
#[inline(never)]
pub(super) fn salvage<M: Medium>(input: &mut Input<'_, M>, cursor: &mut Cursor) -> bool {
    let (run, start) = (cursor.block.run, cursor.frame.end);
    let (corrected, mut next) = (correct(input, run, start), None);
    if !corrected {
        input.patch = (0, 0);
        next = next_valid_frame(input, run, start);
    }
    let opened = run.open(input, start);
    let address = input.address;
    match (opened, next) {
        // With several wrong bytes, the key is believed only if the length before it proves right.
        (Some(frame), _) if corrected || ends_at(input, &frame, next) => {
            (cursor.frame, cursor.address) = (frame, address);
        }
        (_, Some(next)) => cursor.frame.end = next,
        _ => return false,
    }
    (cursor.patch, cursor.damaged, cursor.doubtful) = (input.patch, true, false);
    true
}

/// Looks for one wrong byte that explains the damage, and leaves it in the input's patch.
fn correct<M: Medium>(input: &mut Input<'_, M>, run: Run, start: u32) -> bool {
    let mut prefix = PREFIX;
    if let Some(frame) = run.open(input, start) {
        prefix = input.address - start;
        let located = locate_wrong_byte(Run::mismatch(input, &frame), frame.payload_end - start);
        if located.is_some_and(|(offset, bits)| mends(input, run, start, offset, bits)) {
            return true;
        }
    }
    (1..prefix << 8).any(|guess| mends(input, run, start, guess >> 8, guess as u8))
}

fn mends<M: Medium>(input: &mut Input<'_, M>, run: Run, start: u32, offset: u32, bits: u8) -> bool {
    input.patch = (start + offset, bits);
    run.valid_frame(input, start).is_some()
}

/// A frame's checksum is bound to its address and its block's header, so none is found by mistake.
fn next_valid_frame<M: Medium>(input: &mut Input<'_, M>, run: Run, start: u32) -> Option<u32> {
    let mut address = start;
    while address < input.end {
        address = input.device.padded(address + 1);
        if run.valid_frame(input, address).is_some() {
            return Some(address);
        }
    }
    None
}

fn ends_at<M: Medium>(input: &mut Input<'_, M>, frame: &Frame, next: Option<u32>) -> bool {
    match next {
        Some(next) => frame.end == next,
        None => frame.end + 4 > input.end || input.word_at(frame.end) == u32::MAX,
    }
}
