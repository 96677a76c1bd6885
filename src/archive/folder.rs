//! The files of one table: finding, replacing and removing them.

use core::ops::RangeInclusive;

use super::error::unless_broken;
use super::files::if_found;
use super::header::{Header, Verdict};
use super::hour::Hour;
use super::name::{Stage, Stem, parse_day, parse_file};
use super::{Access, ArchiveError, Description, Directory, File, FileError, TableName};
use crate::Error;

/// What a day's directory holds. Masks have a bit for each hour.
#[derive(Default)]
pub(super) struct Day {
    pub(super) stored: u32,
    /// Hours with a file that an interrupted replacement left behind.
    pub(super) leftovers: u32,
    pub(super) bytes: [u32; 24],
    pub(super) has_strangers: bool,
}

pub(super) struct Folder<D> {
    pub(super) directory: D,
    pub(super) name: TableName,
}

impl<D: Directory> Folder<D> {
    pub(super) fn open(
        &mut self,
        stem: Stem,
        stage: Stage,
        access: Access,
    ) -> Result<Option<D::File>, FileError> {
        let path = self.name.file(stem, stage);
        if_found(self.directory.open(path.as_str(), access))
    }

    pub(super) fn open_to_read(&mut self, stem: Stem) -> Result<Option<D::File>, FileError> {
        // A writer may finish its rename between the first two tries.
        for stage in [Stage::Current, Stage::Ready, Stage::Current] {
            if let Some(file) = self.open(stem, stage, Access::Read)? {
                return Ok(Some(file));
            }
        }
        Ok(None)
    }

    pub(super) fn description(&mut self) -> Result<Description, ArchiveError> {
        let file = self.open_to_read(Stem::Description)?;
        let header = Header::read(&mut file.ok_or(ArchiveError::NoTable)?)?;
        match (header.verdict(Hour::FIRST), header.description()) {
            (Verdict::Sound, Some(description)) => Ok(description),
            (Verdict::Newer, _) => Err(Error::NewerFormat.into()),
            _ => Err(ArchiveError::BadDescription),
        }
    }

    /// Finishes or undoes an interrupted replacement, and tells whether the file exists.
    pub(super) fn settle(&mut self, stem: Stem) -> Result<bool, FileError> {
        self.remove(stem, Stage::Draft)?;
        if self.open(stem, Stage::Current, Access::Read)?.is_some() {
            self.remove(stem, Stage::Ready)?;
            return Ok(true);
        }
        if self.open(stem, Stage::Ready, Access::Read)?.is_none() {
            return Ok(false);
        }
        self.rename(stem, Stage::Ready, Stage::Current)?;
        Ok(true)
    }

    /// Puts what `fill` writes in the place of a settled file, all or nothing.
    pub(super) fn replace(
        &mut self,
        stem: Stem,
        fill: impl FnOnce(&mut Self, D::File) -> Result<D::File, ArchiveError>,
    ) -> Result<(), ArchiveError> {
        let draft = self.open(stem, Stage::Draft, Access::Create)?;
        let written = fill(self, draft.ok_or(ArchiveError::FileSystem)?);
        if let Err(error) = written.and_then(|mut draft| Ok(draft.sync()?)) {
            unless_broken(Err(error))?;
            // It only takes room, and the next writer removes it if this fails.
            let _ = self.remove(stem, Stage::Draft);
            return Err(error);
        }
        self.rename(stem, Stage::Draft, Stage::Ready)?;
        Ok(self.rename(stem, Stage::Ready, Stage::Current)?)
    }

    /// No file is ever seen without its whole header.
    pub(super) fn start_file(&mut self, stem: Stem, header: &Header) -> Result<(), ArchiveError> {
        self.replace(stem, |_, mut draft| {
            draft.write(0, &header.bytes)?;
            Ok(draft)
        })
    }

    fn rename(&mut self, stem: Stem, from: Stage, to: Stage) -> Result<(), FileError> {
        let (from, to) = (self.name.file(stem, from), self.name.file(stem, to));
        self.directory.rename(from.as_str(), to.as_str())
    }

    pub(super) fn remove(&mut self, stem: Stem, stage: Stage) -> Result<(), FileError> {
        let path = self.name.file(stem, stage);
        if_found(self.directory.remove(path.as_str())).map(drop)
    }

    pub(super) fn create_day(&mut self, day: u32) -> Result<(), FileError> {
        self.directory.create_directory(self.name.day(day).as_str())
    }

    pub(super) fn day(&mut self, day: u32) -> Result<Day, FileError> {
        let mut listing = Day::default();
        let path = self.name.day(day);
        if_found(self.directory.list(path.as_str(), &mut |name, size| {
            let file = parse_file(name).filter(|&(of_day, _)| Hour::on(day, of_day) <= Hour::LAST);
            let Some((of_day, stage)) = file else {
                listing.has_strangers = true;
                return;
            };
            listing.stored |= u32::from(stage != Stage::Draft) << of_day;
            listing.leftovers |= u32::from(stage != Stage::Current) << of_day;
            if let Some(bytes) = listing.bytes.get_mut(of_day as usize) {
                *bytes = bytes.saturating_add(size.try_into().unwrap_or(u32::MAX));
            }
        }))?;
        Ok(listing)
    }

    /// The first and the last of `days` that have a directory.
    pub(super) fn days_within(
        &mut self,
        days: RangeInclusive<u32>,
    ) -> Result<Option<(u32, u32)>, ArchiveError> {
        let mut ends: Option<(u32, u32)> = None;
        let listed = self.directory.list(self.name.as_str(), &mut |name, _| {
            if let Some(day) = parse_day(name).filter(|day| days.contains(day)) {
                let (first, last) = ends.unwrap_or((day, day));
                ends = Some((first.min(day), last.max(day)));
            }
        });
        if_found(listed)?.ok_or(ArchiveError::NoTable)?;
        Ok(ends)
    }

    /// Visits each day in order, until `visit` returns false.
    pub(super) fn each_day(
        &mut self,
        mut days: RangeInclusive<u32>,
        mut visit: impl FnMut(&mut Self, u32, &Day) -> Result<bool, ArchiveError>,
    ) -> Result<(), ArchiveError> {
        while let Some((day, _)) = self.days_within(days.clone())? {
            let listing = self.day(day)?;
            if !visit(self, day, &listing)? {
                break;
            }
            days = day + 1..=*days.end();
        }
        Ok(())
    }

    /// The first of `hours` that has a file.
    pub(super) fn first_within(
        &mut self,
        hours: RangeInclusive<Hour>,
    ) -> Result<Option<Hour>, ArchiveError> {
        let first_of =
            |day, listing: &Day| hours_of(day, listing.stored).find(|it| hours.contains(it));
        let (first_day, last_day) = (hours.start().day(), hours.end().day());
        // Most calls end here, without listing the table.
        let mut first = first_of(first_day, &self.day(first_day)?);
        if first.is_none() {
            self.each_day(first_day..=last_day, |_, day, listing| {
                first = first_of(day, listing);
                Ok(first.is_none())
            })?;
        }
        Ok(first)
    }

    /// The last hour before `hour` that has a file.
    pub(super) fn last_before(&mut self, hour: Hour) -> Result<Option<Hour>, ArchiveError> {
        let mut last_day = Some(hour.day());
        while let Some(day) = last_day {
            let earlier = hours_of(day, self.day(day)?.stored).filter(|&it| it < hour);
            if let Some(last) = earlier.last() {
                return Ok(Some(last));
            }
            last_day = match day.checked_sub(1) {
                Some(before) => self.days_within(0..=before)?.map(|(_, last)| last),
                None => None,
            };
        }
        Ok(None)
    }
}

pub(super) const ALL_DAYS: RangeInclusive<u32> = 0..=Hour::LAST.day();

pub(super) fn hours_of(day: u32, mask: u32) -> impl Iterator<Item = Hour> {
    let of_day = (0..24).filter(move |of_day| mask >> of_day & 1 != 0);
    of_day.map(move |of_day| Hour::on(day, of_day))
}
