//! The daily byte cap: one record a day notes how much the log had written when the day began.

use super::stored::{DAILY_CAP, Fields, if_writable};
use super::{day_end, day_of, day_start};
use crate::Error;
use crate::medium::Medium;
use crate::records::Records;

const SIZE: usize = 13;

#[derive(Clone, Copy)]
pub(super) struct DayStart {
    day: i32,
    written: u64,
}

impl DayStart {
    /// How many of the `written` bytes of the log's life count against the day of `time`.
    pub(super) fn used_on<R: Medium>(
        known: &mut Option<Self>,
        records: &mut Records<'_, R>,
        time: i64,
        written: u64,
    ) -> Result<u64, Error> {
        let mut buffer = [0; SIZE];
        if known.is_none() {
            *known = Fields::load(records, DAILY_CAP, &mut buffer)?.map(|mut fields| Self {
                day: fields.take(4) as i32,
                written: fields.take(8),
            });
        }
        let today =
            known.filter(|start| (day_start(start.day)..day_end(start.day)).contains(&time));
        if let Some(used) = today.and_then(|start| written.checked_sub(start.written)) {
            return Ok(used);
        }
        let (day, mut fields) = (day_of(time), Fields::new(&mut buffer));
        fields.put(day as u64, 4).put(written, 8);
        if_writable(fields.save(records, DAILY_CAP))?;
        *known = Some(Self { day, written });
        Ok(0)
    }
}
