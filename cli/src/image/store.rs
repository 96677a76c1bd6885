//! A store of the engine, run on a simulated copy of its part of an image.

use flashkeep::log::{ChannelState, Log};
use flashkeep_sim::SimMedium;

use crate::meter::Meter;

pub type HostLog<'a> = Log<'a, SimMedium>;

/// Codec state for every channel that there can be.
pub const SCRATCH: [ChannelState; 256] = [ChannelState::NEW; 256];

/// Books what the medium did as mounting.
pub fn count_mount(medium: &mut SimMedium, meter: &mut Meter) {
    meter.mount = medium.counters();
    medium.reset_counters();
}
