//! Retention, and moving old days to another database.

use super::edit::Rewrite;
use super::folder::{ALL_DAYS, Day, Folder, hours_of};
use super::hour::Hour;
use super::name::{Stage, Stem};
use super::scan::{Progress, Scan};
use super::tail::Tail;
use super::{Access, ArchiveError, Directory, File, Table};

/// Which hours [`Table::prune`] removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retention {
    /// Hours that are over at this time go.
    pub before: i64,
    /// The oldest hours go while the files add up to more than this. The newest always stays.
    pub max_bytes: u64,
}

impl Retention {
    /// Removes nothing.
    pub const KEEP_ALL: Self = Self {
        before: i64::MIN,
        max_bytes: u64::MAX,
    };
}

/// Some of the files of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// How many hours.
    pub files: u32,
    /// The sum of their lengths. A file system rounds each up to its blocks.
    pub bytes: u64,
    /// The start of the first hour, and the end of the last.
    pub times: Option<(i64, i64)>,
}

impl Usage {
    /// Hours are added in order.
    fn add(&mut self, hour: Hour, day: &Day) {
        let of_day = hour.0 % 24;
        self.bytes += u64::from(day.bytes.get(of_day as usize).copied().unwrap_or(0));
        if day.stored >> of_day & 1 != 0 {
            self.files += 1;
            let start = self.times.map_or(hour.start(), |(start, _)| start);
            self.times = Some((start, hour.next().start()));
        }
    }
}

impl<D: Directory> Table<D> {
    /// What the table takes. It lists directories, and opens no file.
    pub fn usage(&mut self) -> Result<Usage, ArchiveError> {
        let mut usage = Usage::default();
        self.folder.each_day(ALL_DAYS, |_, day, listing| {
            hours_of(day, u32::MAX).for_each(|hour| usage.add(hour, listing));
            Ok(true)
        })?;
        Ok(usage)
    }

    /// Removes whole hours, oldest first, and returns what they took. It works on a full disk.
    pub fn prune(&mut self, retention: Retention) -> Result<Usage, ArchiveError> {
        let all = match retention.max_bytes {
            u64::MAX => Usage::default(),
            _ => self.usage()?,
        };
        let excess = all.bytes.saturating_sub(retention.max_bytes);
        let mut removed = Usage::default();
        self.folder.each_day(ALL_DAYS, |folder, day, listing| {
            for hour in hours_of(day, listing.stored | listing.leftovers) {
                let end = hour.next().start();
                let is_newest = all.times.is_none_or(|(_, last)| end >= last);
                if end > retention.before && (removed.bytes >= excess || is_newest) {
                    return Ok(false);
                }
                for stage in Stage::ALL {
                    folder.remove(Stem::Hour(hour), stage)?;
                }
                removed.add(hour, listing);
            }
            folder.remove_day(day, listing)
        })?;
        Ok(removed)
    }

    /// Moves the days that are over at `before` to the same table in another database, which is
    /// created if need be. Returns what they took.
    ///
    /// After a cut each hour is whole in one database or both, and the next call finishes the move.
    /// An hour that the destination already has gets the records that it lacks.
    pub fn move_days(&mut self, before: i64, destination: D) -> Result<Usage, ArchiveError> {
        let description = self.folder.description()?;
        let mut to = Table::new(destination, self.folder.name);
        match to.description() {
            Ok(existing) if existing.id == description.id => {}
            _ => to.create(&description)?,
        }
        let mut moved = Usage::default();
        self.folder.each_day(ALL_DAYS, |from, day, listing| {
            if Hour::on(day + 1, 0).start() > before {
                return Ok(false);
            }
            for hour in hours_of(day, listing.stored | listing.leftovers) {
                if from.settle(Stem::Hour(hour))? {
                    move_hour(from, &mut to.folder, hour)?;
                }
                moved.add(hour, listing);
            }
            from.remove_day(day, listing)
        })?;
        Ok(moved)
    }
}

impl<D: Directory> Folder<D> {
    /// Removes a day whose hours are gone, unless someone else keeps files in it. Returns true.
    fn remove_day(&mut self, day: u32, listing: &Day) -> Result<bool, ArchiveError> {
        if !listing.has_strangers {
            self.directory.remove(self.name.day(day).as_str())?;
        }
        Ok(true)
    }

    fn open_hour(&mut self, hour: Hour, access: Access) -> Result<D::File, ArchiveError> {
        let file = self.open(Stem::Hour(hour), Stage::Current, access)?;
        file.ok_or(ArchiveError::FileSystem)
    }
}

fn move_hour<D: Directory>(
    from: &mut Folder<D>,
    to: &mut Folder<D>,
    hour: Hour,
) -> Result<(), ArchiveError> {
    let stem = Stem::Hour(hour);
    if from.open_hour(hour, Access::Read)?.length()? == 0 {
        return Ok(from.remove(stem, Stage::Current)?);
    }
    let mut tail = Tail::find(&mut from.open_hour(hour, Access::Read)?, hour)?;
    to.create_day(hour.day())?;
    let merging = to.settle(stem)? && to.open_hour(hour, Access::Read)?.length()? > 0;
    let mut missing = Progress::START;
    if merging {
        let mut there = to.open_hour(hour, Access::Read)?;
        Tail::find(&mut there, hour)?;
        missing = first_missing(&mut from.open_hour(hour, Access::Read)?, &mut there, hour)?;
    } else {
        // A full disk may be the reason for the move, and a copy is repaired in any case.
        match tail.repair(&mut from.open_hour(hour, Access::Write)?, true) {
            Ok(()) | Err(super::FileError::Full) => {}
            Err(error) => return Err(error.into()),
        }
        to.remove(stem, Stage::Current)?;
        let path = from.name.file(stem, Stage::Current);
        if from.directory.move_to(&mut to.directory, path.as_str())? {
            return Ok(());
        }
    }
    to.replace(stem, |to, draft| {
        // Two paths can name one directory. Removing the source would then remove the only copy.
        if from.day(hour.day())?.leftovers >> (hour.0 % 24) & 1 != 0 {
            return Err(ArchiveError::SameDirectory);
        }
        let mut copy = Rewrite::new(draft, hour);
        if merging {
            let mut there = copy.header_of(to)?;
            copy.rest(&mut Scan::new(&mut there, hour)?, &mut there)?;
        } else {
            copy.header_of(from)?;
        }
        let mut source = from.open_hour(hour, Access::Read)?;
        let mut scan = Scan::new(&mut source, hour)?;
        scan.progress = missing;
        copy.rest(&mut scan, &mut source)?;
        copy.finish()
    })?;
    Ok(from.remove(stem, Stage::Current)?)
}

/// How far the records of `source` occur, in their order, in `there`. After a move that was cut
/// before the source was removed, that is all of them.
fn first_missing(
    source: &mut dyn File,
    there: &mut dyn File,
    hour: Hour,
) -> Result<Progress, ArchiveError> {
    let (mut ours, mut theirs) = (Scan::new(source, hour)?, Scan::new(there, hour)?);
    let mut matched = ours.progress;
    while let Some(record) = ours.next_record(source)? {
        if record.lead.length.is_none() {
            continue;
        }
        loop {
            let Some(other) = theirs.next_record(there)? else {
                return Ok(matched);
            };
            if other.lead == record.lead
                && other.holds(hour, |sink| ours.feed(source, record.payload(), sink))?
            {
                break;
            }
        }
        matched = ours.progress;
    }
    Ok(matched)
}
