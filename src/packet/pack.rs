//! Packs straight from a log.

use super::{Builder, Packed, Place};
use crate::Error;
use crate::log::{ChannelState, Content, Item, Log, Reader, Selection};
use crate::medium::Medium;

/// Fills `buffer` with a packet of the entries and gaps from `from` up to `end_seq`, exclusive.
///
/// Sequence number 0 stands for the oldest entry. Go on from [`Packed::next`] until
/// [`Packed::length`] is 0. Each table has to be as large as the log's own. The log is settled
/// first, so that no number in the packet can later mean something else.
pub fn pack<M: Medium>(
    log: &mut Log<'_, M>,
    reader_channels: &mut [ChannelState],
    packet_channels: &mut [ChannelState],
    from: Place,
    end_seq: u64,
    buffer: &mut [u8],
) -> Result<Packed, Error> {
    log.settle()?;
    let mut selection = Selection::ALL;
    (selection.first_seq, selection.end_seq) = (from.seq, end_seq);
    let mut reader = Reader::new(reader_channels, selection);
    let mut next = reader.next(log)?;
    let start = match next {
        Some(Item::Entry(entry)) if from.seq == 0 => Place::at(entry.seq),
        Some(Item::Gap(gap)) if from.seq == 0 => Place::at(gap.first_seq),
        _ => from,
    };
    let mut builder = Builder::new(buffer, packet_channels, start);
    while let Some(item) = next {
        if !add(&mut builder, item, &mut reader, log)? {
            break;
        }
        next = reader.next(log)?;
    }
    Ok(builder.finish())
}

fn add<M: Medium>(
    builder: &mut Builder,
    item: Item,
    reader: &mut Reader,
    log: &mut Log<'_, M>,
) -> Result<bool, Error> {
    let entry = match item {
        Item::Gap(gap) => return builder.gap(gap.end_seq, gap.cause, gap.entries),
        Item::Entry(entry) => entry,
    };
    // A packet numbers its entries by counting, so a jump that no gap announced must not pass.
    if entry.seq != builder.next().seq {
        return Err(Error::Damaged);
    }
    let stamp = crate::log::Stamp {
        time: entry.time,
        flagged: entry.flagged,
    };
    match entry.content {
        Content::Group => builder.group_with(stamp, || reader.samples()),
        Content::Blob { tag, length } => builder.blob_with(stamp, tag, length, |offset, part| {
            let whole = reader.read_blob(log, offset, part)? == part.len();
            whole.then_some(()).ok_or(Error::Damaged)
        }),
    }
}
