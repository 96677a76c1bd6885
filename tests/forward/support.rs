use flashkeep::Error;
use flashkeep::forward::{Config, Cursor, DAY_MS, Day, Delivery, Logger, next_day};
use flashkeep::log::{ChannelState, Entry, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::Geometry;
use flashkeep::records::{IndexEntry, Records};
use flashkeep_sim::{Faults, SimMedium};

pub const HOUR: i64 = 3_600_000;
/// 2025-01-01, and its first millisecond.
pub const DAY: i32 = 20_089;
pub const START: i64 = DAY as i64 * DAY_MS;

pub const FLASH: Geometry = Geometry::flash(8192, 512, 4);
pub const EEPROM: Geometry = Geometry {
    block_size: 512,
    ..Geometry::eeprom(8192, 256, 4)
};

pub fn channels() -> &'static mut [ChannelState] {
    vec![ChannelState::NEW; 4].leak()
}

pub fn config(change: impl FnOnce(&mut Config<'static>)) -> Config<'static> {
    let mut config = Config::DEFAULT;
    change(&mut config);
    config
}

/// Calls a method of a node's logger with the node's stores.
macro_rules! call {
    ($node:expr, $method:ident $(, $argument:expr)*) => {
        $node.logger.$method(&mut $node.log, &mut $node.records $(, $argument)*)
    };
}
pub(crate) use call;

pub struct Node {
    pub logger: Logger<'static>,
    pub log: Log<'static, SimMedium>,
    pub records: Records<'static, SimMedium>,
    config: Config<'static>,
}

impl Node {
    /// A started node, with a record store of the same kind of memory as its log.
    pub fn new(geometry: Geometry, config: Config<'static>) -> Self {
        let block_size = geometry.block_size.max(1024);
        let settings = Geometry {
            size: 4096.max(2 * block_size),
            block_size,
            ..geometry
        };
        let media = [geometry, settings].map(|geometry| {
            let mut medium = SimMedium::new(geometry);
            medium.set_faults(Faults::all(false));
            medium
        });
        let mut node = Self::powered(media, config);
        node.log.format().unwrap();
        node.records.format().unwrap();
        call!(node, start).unwrap();
        node
    }

    /// A node that has not mounted anything yet.
    pub fn powered([mut log, mut records]: [SimMedium; 2], config: Config<'static>) -> Self {
        log.power_on();
        records.power_on();
        let mut log = Log::new(log, channels());
        log.set_verify(true);
        Self {
            logger: Logger::new(config, channels()),
            log,
            records: Records::new(records, vec![IndexEntry::NEW; 32].leak()),
            config,
        }
    }

    pub fn media(&mut self) -> [&mut SimMedium; 2] {
        [self.log.medium_mut(), self.records.medium_mut()]
    }

    pub fn power_cycle(&mut self) {
        *self = Self::powered(self.media().map(|medium| medium.clone()), self.config);
    }

    pub fn start(&mut self) -> Result<(), Error> {
        self.log.mount()?;
        self.records.mount()?;
        call!(self, start)
    }

    pub fn reboot(&mut self) {
        self.power_cycle();
        self.start().unwrap();
    }

    pub fn append(&mut self, time: i64) -> Result<u64, Error> {
        call!(self, append, time, &samples_at(time))
    }

    /// Appends an entry for each of these hours since `START`, and returns the last number.
    pub fn append_hours(&mut self, hours: std::ops::Range<i64>) -> u64 {
        let appended = hours.map(|hour| self.append(START + hour * HOUR).unwrap());
        appended.fold(0, u64::max)
    }

    pub fn cursor(&mut self, id: u8) -> Cursor {
        call!(self, cursor, id).unwrap()
    }

    pub fn entries(&mut self, selection: Selection) -> Vec<Entry> {
        let mut reader = Reader::new(self.logger.scratch(), selection);
        let items = std::iter::from_fn(|| reader.next(&mut self.log).unwrap());
        let entry = |item| match item {
            Item::Entry(entry) => Some(entry),
            Item::Gap(_) => None,
        };
        items.filter_map(entry).collect()
    }

    pub fn delivery(&mut self) -> Delivery {
        Delivery::load(&mut self.records).unwrap()
    }

    pub fn days(&mut self) -> Vec<Day> {
        let (delivery, mut days) = (self.delivery(), Vec::<Day>::new());
        loop {
            let from = days.last().map_or(i32::MIN, |day| day.day + 1);
            match next_day(&mut self.log, self.logger.scratch(), &delivery, from).unwrap() {
                Some(day) => days.push(day),
                None => return days,
            }
        }
    }

    /// Runs `work` on copies of this node, cutting each write of either medium in turn, and then
    /// gives the rebooted copy to `check`, with whether `work` succeeded.
    pub fn cut_everywhere(
        &mut self,
        work: impl Fn(&mut Self) -> Result<(), Error>,
        check: impl Fn(&mut Self, bool),
    ) {
        let mut cuts = 0;
        for (medium, seed) in (0..2).flat_map(|medium| (0..3).map(move |seed| (medium, seed))) {
            for writes in 0.. {
                let mut node = Self::powered(self.media().map(|it| it.clone()), self.config);
                node.start().unwrap();
                node.media()[medium].cut_after(writes, seed << 32 | writes);
                let done = work(&mut node).is_ok();
                let cut = node.media()[medium].is_cut();
                assert!(done || cut);
                node.reboot();
                check(&mut node, done);
                if !cut {
                    break;
                }
                cuts += 1;
            }
        }
        assert!(cuts > 0, "the work writes nothing");
    }
}

/// Channel 0 is the hour of the day, and channel 1 hardly compresses.
pub fn samples_at(time: i64) -> [Sample; 2] {
    let noise = (time as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44;
    [
        Sample::new(0, (time.rem_euclid(DAY_MS) / HOUR) as f32),
        Sample::new(1, noise as f32),
    ]
}
