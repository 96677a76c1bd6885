use flashkeep::log::{ChannelState, Entry, Gap, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::Geometry;
use flashkeep_sim::SimMedium;

pub type TestLog = Log<'static, SimMedium>;

pub const START: i64 = 1_700_000_000_000;

/// Small media of every kind, so that a test goes around them quickly.
pub fn geometries() -> [Geometry; 6] {
    [
        Geometry::flash(4096, 512, 4),
        Geometry::flash(4096, 1024, 32),
        Geometry {
            blank: 0,
            page_size: 256,
            ..Geometry::flash(2048, 512, 1)
        },
        Geometry {
            block_size: 512,
            ..Geometry::eeprom(4096, 256, 4)
        },
        Geometry {
            max_transfer: 16,
            ..Geometry::eeprom(4096, 16, 16)
        },
        Geometry::eeprom(16384, 256, 256),
    ]
}

pub fn unmounted(medium: SimMedium) -> TestLog {
    Log::new(medium, vec![ChannelState::NEW; 32].leak())
}

pub fn fresh(geometry: Geometry) -> TestLog {
    let mut log = unmounted(SimMedium::new(geometry));
    log.mount_or_format().unwrap();
    log
}

pub fn reboot(log: TestLog) -> TestLog {
    let mut medium = log.into_medium();
    medium.power_on();
    let mut log = unmounted(medium);
    log.mount().unwrap();
    log
}

/// The time and samples of row `index`, a minute apart. Channel 9 is in every seventh.
pub fn row(index: u64) -> (i64, Vec<Sample>) {
    let mut samples = vec![
        Sample::new(0, (200 + index % 13) as f32 / 10.0),
        Sample::new(1, index as f32),
    ];
    if index % 7 == 0 {
        samples.push(Sample::new(9, 3.3));
    }
    (START + index as i64 * 60_000, samples)
}

pub fn append_rows(log: &mut TestLog, rows: std::ops::Range<u64>) {
    for index in rows {
        let (time, samples) = row(index);
        log.append(time, &samples).unwrap();
    }
}

#[derive(Default, Debug, PartialEq)]
pub struct Read {
    pub entries: Vec<(Entry, Vec<Sample>)>,
    pub gaps: Vec<Gap>,
}

impl Read {
    pub fn seqs(&self) -> Vec<u64> {
        self.entries.iter().map(|(entry, _)| entry.seq).collect()
    }

    /// The row numbers, after checking that each entry is exactly that row.
    pub fn rows(&self) -> Vec<u64> {
        let checked = |(entry, samples): &(Entry, Vec<Sample>)| {
            let index = (entry.time - START) as u64 / 60_000;
            assert_eq!((entry.time, samples.clone()), row(index));
            index
        };
        self.entries.iter().map(checked).collect()
    }
}

pub fn reader(selection: Selection) -> Reader<'static> {
    Reader::new(vec![ChannelState::NEW; 32].leak(), selection)
}

pub fn drain(log: &mut TestLog, reader: &mut Reader) -> Read {
    let mut read = Read::default();
    while let Some(item) = reader.next(log).unwrap() {
        match item {
            Item::Entry(entry) => read.entries.push((entry, reader.samples().collect())),
            Item::Gap(gap) => read.gaps.push(gap),
        }
    }
    read
}

pub fn read(log: &mut TestLog, selection: Selection) -> Read {
    drain(
        log,
        &mut Reader::new(&mut [ChannelState::NEW; 32], selection),
    )
}
