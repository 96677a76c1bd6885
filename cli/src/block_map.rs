//! The blocks of a log as a picture in text.

use flashkeep::log::{BlockState, LogBlock};

use crate::failure::Result;
use crate::image::HostLog;

const WIDTH: usize = 64;
const MAX_ROWS: usize = 16;
/// The marks in rising order of interest, since one may stand for several blocks.
const LEGEND: [(char, &str); 6] = [
    ('.', "free"),
    ('#', "used"),
    ('<', "oldest"),
    ('>', "newest"),
    ('!', "corrected"),
    ('X', "damaged"),
];

pub struct BlockMap {
    pub blocks: Vec<LogBlock>,
}

impl BlockMap {
    pub fn of(log: &mut HostLog) -> Result<Self> {
        let blocks = (0..log.geometry().blocks()).map(|index| Ok(log.block(index)?));
        Ok(Self {
            blocks: blocks.collect::<Result<_>>()?,
        })
    }

    /// A mark for each block.
    pub fn marks(&self) -> impl Iterator<Item = char> {
        let used = || {
            self.blocks
                .iter()
                .zip(0..)
                .filter(|(block, _)| block.state == BlockState::Used)
        };
        let order = || used().map(|(block, index)| (block.lap, index));
        let (oldest, newest) = (order().min(), order().max());
        self.blocks
            .iter()
            .zip(0_u32..)
            .map(move |(block, index)| match block.state {
                BlockState::Free => '.',
                BlockState::Used if block.repaired => '!',
                BlockState::Used if Some((block.lap, index)) == newest => '>',
                BlockState::Used if Some((block.lap, index)) == oldest => '<',
                BlockState::Used => '#',
                _ => 'X',
            })
    }

    /// Rows of marks, each after its first block's index, and a legend.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let marks: Vec<_> = self.marks().collect();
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
