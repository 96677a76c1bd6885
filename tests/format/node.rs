//! A small image, laid out as the host tool does: the records, then the log.

use flashkeep::Error;
use flashkeep::log::{ChannelState, Log};
use flashkeep::records::Records;
use flashkeep_sim::{Profile, SimMedium};

pub type NodeLog<'a> = Log<'a, &'a mut SimMedium>;
pub type NodeRecords<'a> = Records<'a, &'a mut SimMedium>;

pub const CHANNELS: [ChannelState; 8] = [ChannelState::NEW; 8];
const LOG_BLOCKS: u32 = 4;

pub struct Node {
    pub records: SimMedium,
    pub log: SimMedium,
}

/// The sizes of the record store and the log.
fn sizes(profile: Profile) -> [u32; 2] {
    let block = profile.geometry(0).block_size;
    [(2 * block).max(4096), LOG_BLOCKS * block]
}

impl Node {
    pub fn blank(profile: Profile) -> Self {
        Self::of(
            profile,
            &vec![0xFF; sizes(profile).iter().sum::<u32>() as usize],
        )
    }

    pub fn of(profile: Profile, image: &[u8]) -> Self {
        let (records, log) = image.split_at(sizes(profile)[0] as usize);
        let medium = |bytes: &[u8]| {
            SimMedium::from_bytes(profile.geometry(bytes.len() as u32), bytes.to_vec())
        };
        Self {
            records: medium(records),
            log: medium(log),
        }
    }

    pub fn image(&self) -> Vec<u8> {
        [self.records.bytes(), self.log.bytes()].concat()
    }

    /// Mounts afresh and works. The power is back afterwards.
    pub fn boot<T>(
        &mut self,
        work: impl FnOnce(&mut NodeLog, &mut NodeRecords) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut channels = CHANNELS;
        let mut log = Log::new(&mut self.log, &mut channels);
        let mut records = Records::new(&mut self.records, &mut []);
        log.mount_or_format().unwrap();
        records.mount_or_format().unwrap();
        let outcome = work(&mut log, &mut records);
        for medium in [&mut self.log, &mut self.records] {
            medium.power_on();
            medium.disarm();
        }
        outcome
    }
}
