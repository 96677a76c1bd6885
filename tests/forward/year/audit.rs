//! What must hold at the end of the year.

use std::collections::BTreeMap;
use std::ops::Range;

use flashkeep::log::{GapCause, Stamp};

use super::World;
use super::receiver::Content;

impl World {
    /// The places in `acknowledged` of these numbers.
    fn acknowledged_in(&self, numbers: &Range<u64>) -> Range<usize> {
        let place = |seq| self.acknowledged.partition_point(|entry| entry.0 < seq);
        place(numbers.start)..place(numbers.end)
    }

    /// The acknowledged entries that these gaps report as lost, each for a true cause.
    fn reported(
        &self,
        gaps: impl Iterator<Item = (Range<u64>, GapCause)>,
    ) -> BTreeMap<u64, GapCause> {
        let mut reported = BTreeMap::new();
        for (numbers, cause) in gaps {
            for &(seq, _) in &self.acknowledged[self.acknowledged_in(&numbers)] {
                let is_true = match cause {
                    // Checked when it was sent.
                    GapCause::Overwritten => true,
                    GapCause::Damaged => self.damaged.iter().any(|block| block.contains(&seq)),
                    _ => false,
                };
                assert!(is_true, "{seq} is in a false gap: {numbers:?}, {cause:?}");
                reported.entry(seq).or_insert(cause);
            }
        }
        reported
    }

    /// Whether this is the entry that the node tried to store with that count in it.
    fn was_attempted(&self, stamp: Stamp, content: &Content) -> bool {
        let (time, attempted) = &self.attempts[content.count()];
        (*time, attempted) == (stamp.time, content)
    }

    /// Returns how many acknowledged entries were reported as overwritten, and as damaged.
    pub fn audit(&self) -> (usize, usize) {
        let mut last_count = None;
        for (seq, (stamp, content)) in &self.receiver.entries {
            assert!(
                self.was_attempted(*stamp, content),
                "{seq} was never written"
            );
            assert!(
                last_count.replace(content.count()) < Some(content.count()),
                "{seq} is a double"
            );
        }
        let reported = self.reported(self.receiver.gaps.iter().cloned());
        let (mut overwritten, mut damaged) = (0, 0);
        for (seq, count) in &self.acknowledged {
            match (self.receiver.entries.get(seq), reported.get(seq)) {
                (Some((_, content)), _) => assert_eq!(content.count(), *count),
                (None, Some(GapCause::Overwritten)) => overwritten += 1,
                (None, Some(_)) => damaged += 1,
                (None, None) => panic!("{seq} is lost without notice"),
            }
        }
        (overwritten, damaged)
    }

    /// The same for the second consumer, whose gaps also come with counts.
    pub fn audit_card(&self) {
        let gaps = self.card_gaps.iter();
        let reported = self.reported(gaps.map(|gap| (gap.first_seq..gap.end_seq, gap.cause)));
        for (seq, count) in &self.acknowledged {
            match self.card.get(seq) {
                Some(time) => assert_eq!(*time, self.attempts[*count].0),
                None => assert!(reported.contains_key(seq), "{seq} is not on the card"),
            }
        }
        for gap in &self.card_gaps {
            // Appends that failed may or may not have been stored.
            let places = self.acknowledged_in(&(gap.first_seq..gap.end_seq));
            let count_at = |place: usize| self.acknowledged.get(place).map(|entry| entry.1);
            let after = count_at(places.end).unwrap_or(self.attempts.len());
            let before = count_at(places.start.wrapping_sub(1)).map_or(0, |count| count + 1);
            let lost = gap.entries.unwrap() as usize;
            assert!((places.len()..=after - before).contains(&lost), "{gap:?}");
        }
    }
}
