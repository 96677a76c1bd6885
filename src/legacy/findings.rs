//! Counts of what a reader skipped or guessed.

/// One reason for skipping or guessing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// Skipped: a torn, damaged or partly overwritten stretch.
    Damaged,
    /// Skipped: a page or sector with no valid header, or marked for erasing.
    BadPage,
    /// Skipped: MuMo data that the node had dropped, reset or not finished writing.
    Abandoned,
    /// Skipped: a MuMo group with no measurements.
    EmptyGroup,
    /// Skipped: a further nRF5 Mesh area in the same dump.
    OtherArea,
    /// Skipped: a record that only the rolled-back FruityMesh page holds.
    Uncopied,
    /// Guessed: a MuMo group start, found by plausibility after a skipped stretch.
    Resynchronised,
    /// Guessed: MuMo's equal offsets mean full, not empty.
    ExactlyFull,
    /// Guessed: MuMo's stored offsets do not match its groups, which were found without them.
    Offsets,
    /// Guessed: the nRF5 Mesh recovery page stands in for a page being rebuilt.
    RecoveryPage,
    /// Guessed: every FruityMesh page is active, so the newest is an unfinished copy.
    RolledBack,
    /// Guessed: the end of the store is missing, and held nothing.
    MissingEnd,
}

impl Note {
    /// Every note.
    pub const ALL: &[Self] = &[
        Self::Damaged,
        Self::BadPage,
        Self::Abandoned,
        Self::EmptyGroup,
        Self::OtherArea,
        Self::Uncopied,
        Self::Resynchronised,
        Self::ExactlyFull,
        Self::Offsets,
        Self::RecoveryPage,
        Self::RolledBack,
        Self::MissingEnd,
    ];

    /// True for a guess, false for something skipped.
    pub const fn is_guess(self) -> bool {
        self as u8 >= Self::Resynchronised as u8
    }

    /// What is counted, as a short phrase.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Damaged => "torn, damaged or partly overwritten stretch",
            Self::BadPage => "page with no valid header, or marked for erasing",
            Self::Abandoned => "stretch that the node had dropped, reset or not finished writing",
            Self::EmptyGroup => "group with no measurements",
            Self::OtherArea => "further area in the same dump",
            Self::Uncopied => "record that only the rolled-back page holds",
            Self::Resynchronised => "start of a run of groups, found by plausibility",
            Self::ExactlyFull => "equal offsets taken as exactly full; a reset can look the same",
            Self::Offsets => "stored offsets do not match the groups, which were found without",
            Self::RecoveryPage => "recovery page used in place of a page being rebuilt",
            Self::RolledBack => "all pages active, so the newest was taken as an unfinished copy",
            Self::MissingEnd => "end of the store missing, and taken as blank",
        }
    }
}

/// What a reader skipped or guessed. Replaced and deleted values are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    counts: [u32; Note::ALL.len()],
    skipped_bytes: u32,
}

impl Findings {
    /// How often `note` applied.
    pub fn count(&self, note: Note) -> u32 {
        self.counts.get(note as usize).copied().unwrap_or(0)
    }

    /// How many things were skipped.
    pub fn skipped(&self) -> u32 {
        self.total(false)
    }

    /// How many bytes other than 0xFF the skipped things hold.
    pub fn skipped_bytes(&self) -> u32 {
        self.skipped_bytes
    }

    /// How many guesses were made.
    pub fn guessed(&self) -> u32 {
        self.total(true)
    }

    fn total(&self, guesses: bool) -> u32 {
        let notes = Note::ALL.iter().filter(|note| note.is_guess() == guesses);
        notes.fold(0, |sum, &note| sum.saturating_add(self.count(note)))
    }

    pub(super) fn note(&mut self, note: Note) {
        if let Some(count) = self.counts.get_mut(note as usize) {
            *count = count.saturating_add(1);
        }
    }

    /// Counts a stretch, unless it held no written bytes.
    pub(super) fn skip(&mut self, note: Note, written_bytes: u32) {
        if written_bytes > 0 {
            self.note(note);
            self.skipped_bytes = self.skipped_bytes.saturating_add(written_bytes);
        }
    }
}
