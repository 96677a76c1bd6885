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

/// Makes the damaged frame that follows the cursor its current one. Gives `None` if nothing more
/// of the block can be read.
pub(super) fn salvage<M: Medium>(input: &mut Input<'_, M>, cursor: &mut Cursor) -> Option<()> {
    let (run, start) = (cursor.block.run, cursor.frame.end);
    let mut next = None;
    if !correct(input, run, start) {
        input.patch = (0, 0);
        next = Some(next_valid_frame(input, run, start));
    }
    let opened = run.open(input, start).map(|frame| (frame, input.address));
    // With several wrong bytes, the key is believed only if the length before it proves right.
    let believed = opened.filter(|(frame, _)| next.is_none_or(|next| ends_at(input, frame, next)));
    match believed {
        Some(found) => (cursor.frame, cursor.entry) = found,
        None => cursor.frame.end = next.flatten()?,
    }
    (cursor.patch, cursor.firm) = (Some(input.patch), true);
    Some(())
}

/// Looks for one wrong byte that explains the damage, and leaves it in the input's patch.
fn correct<M: Medium>(input: &mut Input<'_, M>, run: Run, start: u32) -> bool {
    let opened = run.open(input, start);
    let prefix = opened.map_or(PREFIX, |_| input.address - start);
    let located = opened.and_then(|frame| {
        locate_wrong_byte(Run::mismatch(input, &frame), frame.payload_end - start)
    });
    let guesses = (1..prefix << 8).map(|guess| (guess >> 8, guess as u8));
    located.into_iter().chain(guesses).any(|(offset, bits)| {
        input.patch = (start + offset, bits);
        run.valid_frame(input, start).is_some()
    })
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
