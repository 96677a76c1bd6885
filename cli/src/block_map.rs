//! The blocks of a log as a picture in text.

use flashkeep::log::BlockState;

use crate::damage::Damage;

const WIDTH: usize = 64;
const MAX_ROWS: usize = 16;
/// The marks in rising order of interest, since one may stand for several blocks.
const LEGEND: [(char, &str); 7] = [
    ('.', "free"),
    ('#', "used"),
    ('<', "oldest"),
    ('>', "newest"),
    ('-', "skipped as bad"),
    ('!', "corrected"),
    ('X', "damaged"),
];

/// A mark for each block.
pub struct BlockMap(pub Vec<char>);

impl BlockMap {
    pub fn of(damage: &Damage) -> Self {
        let marks = damage
            .blocks
            .iter()
            .enumerate()
            .map(|(index, block)| match block.state {
                BlockState::Free => '.',
                BlockState::Damaged if damage.rebuilt == Some(index) => '!',
                BlockState::Damaged => '-',
                BlockState::Used if block.repaired => '!',
                BlockState::Used if damage.order.last() == Some(&index) => '>',
                BlockState::Used if damage.order.first() == Some(&index) => '<',
                BlockState::Used => '#',
            });
        let mut marks: Vec<_> = marks.collect();
        for &index in damage.losses.iter().flat_map(|loss| &loss.blocks) {
            marks[index] = 'X';
        }
        Self(marks)
    }

    /// Rows of marks, each after its first block's index, and a legend.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let marks = &self.0;
        let scale = marks.len().div_ceil(WIDTH * MAX_ROWS).next_power_of_two();
        let interest = |mark: &&char| LEGEND.iter().position(|(known, _)| known == *mark);
        let row = |(row, marks): (usize, &[char])| {
            let shown: String = marks
                .chunks(scale)
                .filter_map(|some| some.iter().max_by_key(interest))
                .collect();
            format!("{:>5} {shown}", row * WIDTH * scale)
        };
        let rows: Vec<_> = marks.chunks(WIDTH * scale).enumerate().map(row).collect();
        let present = LEGEND.iter().filter(|(mark, _)| marks.contains(mark));
        let mut legend: Vec<_> = present
            .map(|(mark, meaning)| format!("{mark} {meaning}"))
            .collect();
        legend.extend((scale > 1).then(|| format!("({scale} blocks a mark)")));
        rows.into_iter()
            .chain([format!("      {}", legend.join("  "))])
    }
}
