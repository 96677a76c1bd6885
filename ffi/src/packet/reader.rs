//! Decoding packets, on a gateway or in a test.

use core::ffi::{c_int, c_void};
use core::ptr;

use flashkeep::Error;
use flashkeep::log::ChannelState;
use flashkeep::packet::{Decoder, Item};

use crate::error::{Code, code};
use crate::handle::{call, handle, init};
use crate::log::fk_channel_state_t;
use crate::log::sample::{copy_samples, fk_sample_t};
use crate::pointer::{Output, Storage, bytes, checked};
use crate::reader::entry::fk_entry_t;

/// The memory of a packet reader.
#[repr(C)]
pub struct fk_packet_reader_t {
    opaque: [u64; 20],
    opaque_words: [usize; 8],
}
handle!(fk_packet_reader_t, b'P', Decoder<'static>);

/// An entry or a gap in a packet, or a part of an entry that needs several packets.
#[repr(C)]
pub struct fk_packet_item_t {
    /// Its length counts only what is in this packet.
    pub entry: fk_entry_t,
    /// The samples or bytes of the entry that earlier packets carried.
    pub offset: u32,
    /// The samples or bytes of the whole entry.
    pub total: u32,
    /// The bytes of a blob, inside the packet; otherwise NULL.
    pub data: *const u8,
    /// Zero.
    pub reserved: [u32; 2],
}

impl fk_packet_item_t {
    fn new(item: Item<'_>, samples: usize) -> Result<Self, Error> {
        let (mut entry, mut data) = (fk_entry_t::EMPTY, ptr::null());
        match item {
            Item::Group { seq, stamp } | Item::GroupPart { seq, stamp, .. } => {
                entry.set_group(seq, stamp);
                entry.length = samples as u32;
            }
            Item::Blob {
                seq,
                stamp,
                tag,
                bytes,
            }
            | Item::BlobPart {
                seq,
                stamp,
                tag,
                bytes,
                ..
            } => {
                entry.set_group(seq, stamp);
                entry.make_blob(tag, bytes.len() as u32);
                data = bytes.as_ptr();
            }
            Item::Gap {
                first_seq,
                end_seq,
                cause,
                entries,
            } => entry.set_gap(first_seq..end_seq, cause, entries),
            _ => return Err(Error::NewerFormat),
        }
        let (offset, total) = item.part().unwrap_or((0, entry.length));
        Ok(Self {
            entry,
            offset,
            total,
            data,
            reserved: [0; 2],
        })
    }
}

/// Sets up a reader of one packet.
///
/// @param reader Its memory.
/// @param data The packet, kept by pointer.
/// @param length Its bytes.
/// @param channels Kept by pointer.
/// @param channel_count At least as many as the sender's log has; 256 always do.
/// @retval FK_ERR_FOREIGN, FK_ERR_NEWER_FORMAT, FK_ERR_DAMAGED The packet cannot be read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_packet_reader_init(
    reader: *mut fk_packet_reader_t,
    data: *const c_void,
    length: usize,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
) -> c_int {
    code(|| unsafe {
        checked(reader)?;
        let data = bytes(data, length)?;
        let channels = Storage::new(channels, channel_count)?.fill(ChannelState::NEW);
        init(reader, Decoder::new(data, channels)?)
    })
}

/// Moves to the next item of the packet.
///
/// @retval FK_ERR_END There is no more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_packet_reader_next(
    reader: *mut fk_packet_reader_t,
    item: *mut fk_packet_item_t,
) -> c_int {
    unsafe {
        call(reader, |decoder| {
            let output = Output::required(item)?;
            let item = decoder.next_item()?.ok_or(Code::END)?;
            output.set(fk_packet_item_t::new(item, decoder.samples().count())?)
        })
    }
}

/// As fk_reader_samples(), for the group that fk_packet_reader_next() last gave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_packet_reader_samples(
    reader: *mut fk_packet_reader_t,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe {
        call(reader, |decoder| {
            copy_samples(decoder, Decoder::samples, samples, capacity, count)
        })
    }
}
