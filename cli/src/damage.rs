//! What a log has lost, and in which blocks.

use std::collections::BTreeMap;

use flashkeep::log::{BlockState, Gap, GapCause, LogBlock};

use crate::entries::describe_gap;
use crate::failure::Result;
use crate::image::HostLog;
use crate::image::locate::has_sound_header;
use crate::output;

pub struct Damage {
    pub blocks: Vec<LogBlock>,
    /// The indices of the blocks in the log, oldest first.
    pub order: Vec<usize>,
    pub losses: Vec<Loss>,
    /// The newest block, if its header is destroyed and the mount has made it again.
    pub rebuilt: Option<usize>,
    /// A loss that a power cut could also explain.
    pub doubt: Option<String>,
    /// Gaps that a power cut explains.
    pub interruptions: Vec<Gap>,
}

pub struct Loss {
    pub blocks: Vec<usize>,
    pub what: String,
}

impl Damage {
    /// Places the `gaps` that a reader met, and adds the losses at either end that it cannot see.
    pub fn of(log: &mut HostLog, gaps: &[Gap]) -> Result<Self> {
        let blocks = (0..log.geometry().blocks()).map(|index| log.block(index));
        let blocks = blocks.collect::<std::result::Result<Vec<_>, _>>()?;
        let in_use = (0..blocks.len()).filter(|&index| blocks[index].state == BlockState::Used);
        let head = (log.status()?.blocks_opened % blocks.len() as u64) as usize;
        let rebuilt = (blocks[head].state == BlockState::Damaged).then_some(head);
        let newest = rebuilt
            .or(in_use.max_by_key(|&index| (blocks[index].lap, index)))
            .unwrap_or(0);
        let ring = (newest + 1..blocks.len()).chain(0..=newest);
        let mut damage = Self {
            order: ring
                .filter(|&index| blocks[index].state != BlockState::Free)
                .collect(),
            blocks,
            losses: Vec::new(),
            rebuilt,
            doubt: None,
            interruptions: gaps
                .iter()
                .filter(|gap| gap.cause == GapCause::Interrupted)
                .copied()
                .collect(),
        };
        damage.add_lost_oldest();
        damage.add_gaps(gaps);
        if rebuilt.is_none() {
            damage.add_lost_newest(log, newest)?;
        }
        Ok(damage)
    }

    fn has_header(&self, index: usize) -> bool {
        self.blocks[index].state == BlockState::Used
    }

    /// The blocks without a header from `position` in the order on.
    fn headless_from(&self, position: usize) -> impl Iterator<Item = usize> {
        self.order[position..]
            .iter()
            .copied()
            .take_while(|&index| !self.has_header(index))
    }

    fn add_lost_oldest(&mut self) {
        let blocks: Vec<_> = self.headless_from(0).collect();
        if let Some(&next) = self.order.get(blocks.len()).filter(|_| !blocks.is_empty()) {
            let first = self.blocks[next].first_seq;
            let what =
                format!("the oldest entries, before sequence number {first}, lost to damage");
            self.losses.push(Loss { blocks, what });
        }
    }

    fn add_gaps(&mut self, gaps: &[Gap]) {
        let positions = self
            .order
            .iter()
            .zip(0_usize..)
            .filter(|&(&index, _)| self.has_header(index));
        let by_first_seq: BTreeMap<_, _> = positions
            .map(|(&index, position)| (self.blocks[index].first_seq, position))
            .collect();
        for gap in gaps.iter().filter(|gap| gap.cause == GapCause::Damaged) {
            let start = by_first_seq.range(..=gap.first_seq).next_back();
            let position = start.map_or(0, |(_, &position)| position);
            let reaches_next = by_first_seq.contains_key(&gap.end_seq)
                || self.order.get(position + 1) == self.rebuilt.as_ref();
            let mut blocks: Vec<_> = self
                .headless_from(position + 1)
                .filter(|_| reaches_next)
                .collect();
            if blocks.is_empty() {
                blocks.push(self.order[position]);
            }
            let what = describe_gap(gap);
            self.losses.push(Loss { blocks, what });
        }
    }

    /// A log whose newest block lost its header ends in the block before, as after a cut while a
    /// block was opened. Such a cut leaves no data behind the header, unless older data is there.
    fn add_lost_newest(&mut self, log: &mut HostLog, newest: usize) -> Result {
        let (next, end_seq) = ((newest + 1) % self.blocks.len(), log.status()?.next_seq);
        let Some(last) = self
            .interruptions
            .last()
            .filter(|gap| gap.end_seq == end_seq)
        else {
            return Ok(());
        };
        let geometry = log.geometry();
        let size = geometry.block_size as usize;
        let bytes = &log.medium_mut().bytes()[next * size..][..size];
        let frames = flashkeep::HEADER_SIZE.next_multiple_of(geometry.write_unit.into());
        // A mount that ends in a closed block skips the numbers that another could hold.
        let is_closed = end_seq - last.first_seq >= 8 * u64::from(geometry.block_size);
        let is_written = bytes[frames..].iter().any(|&byte| byte != geometry.blank);
        let was_blank = self.blocks[newest].lap == 0 && next > newest;
        let newest = format!(
            "the newest entries, from sequence number {}, lost to damage",
            last.first_seq
        );
        if !is_closed || !is_written || has_sound_header(bytes) {
            let first = last.first_seq;
            self.doubt = Some(format!(
                "the last commit, at sequence number {first}, is left out: \
                 either a power cut interrupted it, or it is damaged"
            ));
        } else if was_blank {
            self.losses.push(Loss {
                blocks: vec![next],
                what: newest,
            });
        } else {
            self.doubt = Some(format!(
                "block {next} has no header: either a power cut while it was being reused, or {newest}"
            ));
        }
        self.interruptions.pop();
        Ok(())
    }

    pub fn warn(&self) {
        for loss in &self.losses {
            output::warn(format!("block {}: {}", loss.blocks[0], loss.what));
        }
        self.doubt.iter().for_each(output::warn);
    }
}
