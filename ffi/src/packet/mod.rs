//! Entries as self-contained packets for a radio.

pub mod reader;

use core::ffi::{c_int, c_void};

use flashkeep::log::ChannelState;
use flashkeep::packet::{MIN_SIZE, Place, pack};

use crate::handle::call;
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Output, Storage, bytes_mut};

/// A packet of this many bytes can always take something.
pub const FK_PACKET_MIN_SIZE: usize = 36;
const _: () = assert!(FK_PACKET_MIN_SIZE >= MIN_SIZE);

/// What went into a packet.
#[repr(C)]
pub struct fk_packet_t {
    /// The first sequence number in it.
    pub first_seq: u64,
    /// Where the next packet starts.
    pub next_seq: u64,
    /// How much of that entry has been packed already, if it needs several packets.
    pub next_offset: u32,
    /// Its bytes; 0 if there was nothing to pack.
    pub length: u32,
    /// How many entries it completes.
    pub entries: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// Compresses as many entries and gaps as fit into a packet that decodes alone.
///
/// It calls fk_log_settle() first.
///
/// @param log A mounted log.
/// @param first_seq Where to start: 0 for the oldest entry, or fk_packet_t::next_seq.
/// @param offset 0, or fk_packet_t::next_offset.
/// @param end_seq One past the last entry wanted, or UINT64_MAX.
/// @param scratch Used only during the call.
/// @param scratch_count Twice as many as the log has channel states.
/// @param[out] data The packet.
/// @param capacity The most bytes that it may have.
/// @param[out] packet Its length, and how far it got.
/// @retval FK_ERR_BUFFER_TOO_SMALL Nothing fits: see #FK_PACKET_MIN_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_packet_pack(
    log: *mut fk_log_t,
    first_seq: u64,
    offset: u32,
    end_seq: u64,
    scratch: *mut fk_channel_state_t,
    scratch_count: usize,
    data: *mut c_void,
    capacity: usize,
    packet: *mut fk_packet_t,
) -> c_int {
    unsafe {
        call(log, |log| {
            let packet = Output::required(packet)?;
            let data = bytes_mut(data, capacity)?;
            let scratch = Storage::new(scratch, scratch_count)?.fill(ChannelState::NEW);
            let (reading, packing) = scratch.split_at_mut(scratch.len() / 2);
            let from = Place {
                seq: first_seq,
                offset,
            };
            let packed = pack(log, reading, packing, from, end_seq, data)?;
            packet.set(fk_packet_t {
                first_seq: packed.first.seq,
                next_seq: packed.next.seq,
                next_offset: packed.next.offset,
                length: packed.length as u32,
                entries: packed.entries,
                reserved: [0; 3],
            })
        })
    }
}
