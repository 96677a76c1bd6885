//! A log's entry as a payload: a MessagePack map.
//!
//! `{"seq", "time", "values": {"d0c1": f32}}` for a group and `{"seq", "time", "tag", "data"}` for a
//! blob, with `"flagged": true` where that is so, and `"offset"` and `"size"` in parts of a blob.

use core::ops::Range;

use super::ArchiveError;
use crate::bytes::head_mut;
use crate::forward::Upload;
use crate::log::{Channel, Content, Entry, Log};
use crate::medium::Medium;

type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// A longer blob takes several records, as a payload has room for 65,535 bytes in all.
const MAX_PART: u32 = 65_000;

const FIXMAP: u8 = 0x80;
const FIXSTR: u8 = 0xA0;
const SEQ_KEY: &[u8; 5] = b"\xA3seq\xCF";

/// How much of a payload [`seq_of`] needs.
pub(super) const SEQ_END: u32 = 14;

/// The sequence number of a drained payload.
pub(super) fn seq_of(payload: &[u8]) -> Option<u64> {
    let number = payload.get(1..)?.strip_prefix(SEQ_KEY)?.first_chunk()?;
    Some(u64::from_be_bytes(*number))
}

/// What one record holds: a group, a blob, or some bytes of a long blob.
pub(super) struct Part {
    pub(super) entry: Entry,
    blob: Range<u32>,
}

impl Part {
    pub(super) fn all_of(entry: Entry) -> impl Iterator<Item = Self> {
        let length = match entry.content {
            Content::Blob { length, .. } => length,
            Content::Group => 0,
        };
        (0..length.div_ceil(MAX_PART).max(1)).map(move |index| Self {
            entry,
            blob: index * MAX_PART..length.min((index + 1) * MAX_PART),
        })
    }

    pub(super) fn size(&self, upload: &Upload<'_>) -> usize {
        let mut size = self.blob.len();
        self.emit_fields(upload, &mut |bytes| size += bytes.len());
        size
    }

    /// The entry must be the last that `upload` gave.
    pub(super) fn emit<M: Medium>(
        &self,
        upload: &mut Upload<'_>,
        log: &mut Log<'_, M>,
        sink: Sink<'_>,
    ) -> Result<(), ArchiveError> {
        self.emit_fields(upload, sink);
        let (mut buffer, mut offset) = ([0; 64], self.blob.start);
        while offset < self.blob.end {
            let piece = head_mut(&mut buffer, self.blob.end - offset);
            upload.read_blob(log, offset, piece)?;
            offset += piece.len() as u32;
            sink(piece);
        }
        Ok(())
    }

    /// All but the bytes of the blob, which come last.
    fn emit_fields(&self, upload: &Upload<'_>, sink: Sink<'_>) {
        let entry = &self.entry;
        let fields = match entry.content {
            Content::Group => 3,
            Content::Blob { length, .. } if length <= MAX_PART => 4,
            Content::Blob { .. } => 6,
        };
        sink(&[FIXMAP + fields + u8::from(entry.flagged)]);
        sink(SEQ_KEY);
        sink(&entry.seq.to_be_bytes());
        sink(b"\xA4time\xD3");
        sink(&entry.time.to_be_bytes());
        if entry.flagged {
            sink(b"\xA7flagged\xC3");
        }
        let Content::Blob { tag, length } = entry.content else {
            sink(b"\xA6values\xDE");
            sink(&(upload.samples().count() as u16).to_be_bytes());
            for sample in upload.samples() {
                emit_channel(sample.channel, sink);
                sink(&[0xCA]);
                sink(&sample.value.to_be_bytes());
            }
            return;
        };
        sink(b"\xA3tag\xCC");
        sink(&[tag]);
        if length > MAX_PART {
            sink(b"\xA6offset\xCE");
            sink(&self.blob.start.to_be_bytes());
            sink(b"\xA4size\xCE");
            sink(&length.to_be_bytes());
        }
        sink(b"\xA4data\xC5");
        sink(&(self.blob.len() as u16).to_be_bytes());
    }
}

/// As a string, for some libraries refuse other keys.
fn emit_channel(channel: Channel, sink: Sink<'_>) {
    let (tens, ones) = (b'0' + channel.device() / 10, b'0' + channel.device() % 10);
    let index = b'0' + channel.index();
    match tens {
        b'0' => sink(&[FIXSTR + 4, b'd', ones, b'c', index]),
        _ => sink(&[FIXSTR + 5, b'd', tens, ones, b'c', index]),
    }
}
