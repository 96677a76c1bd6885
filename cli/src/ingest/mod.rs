//! Reads tables as people and their programs save them, in constant memory.
//!
//! The top of a file gives its shape. What that leaves open is looked for further down, and what
//! the whole file leaves open is refused with the flag that settles it.

mod cell;
mod channels;
mod column;
mod lines;
mod meaning;
mod options;
mod rows;
mod shape;
mod survey;
mod time_column;
mod time_names;
mod time_source;

use flashkeep::log::{Channel, Sample};

use self::lines::Source;
use self::meaning::{Meaning, Remarks};
pub use self::options::CsvArgs;
use self::rows::Rows;
use crate::failure::{About, Failure, Result};
use crate::output::{self, Count};

/// A file whose meaning is settled.
pub struct Table {
    name: String,
    source: Source,
    meaning: Meaning,
    skip_bad_rows: bool,
}

impl Table {
    pub fn open(args: &CsvArgs) -> Result<Self> {
        let name = args.file.display().to_string();
        let mut source = Source::open(&args.file, args.encoding).about(&name)?;
        let meaning = Meaning::find(&mut source, args).about(&name)?;
        Ok(Self {
            name,
            source,
            meaning,
            skip_bad_rows: args.skip_bad_rows,
        })
    }

    /// The labels of the columns that are stored.
    pub fn labels(&self) -> Vec<&str> {
        self.meaning
            .columns
            .iter()
            .map(|column| &*column.label)
            .collect()
    }

    /// Gives `take` the time and the samples of each row. `channels` has one for each label.
    pub fn read(
        &mut self,
        channels: &[Channel],
        mut take: impl FnMut(i64, &[Sample]) -> Result,
    ) -> Result {
        let (name, meaning) = (&self.name, &self.meaning);
        let progress = output::progress("reading", self.source.size());
        let mut rows = Rows::new(self.source.lines(&progress)?, meaning.shape.separator);
        let (mut samples, mut remarks) = (Vec::new(), Remarks::default());
        let (mut ordinal, mut empty_rows, mut bad_rows, mut first_bad_row) = (0, 0, 0, None);
        while let Some(row) = rows.next().about(name)? {
            if !meaning.shape.is_data(row) {
                continue;
            }
            let line = row.line;
            match meaning.read(row, ordinal, channels, &mut samples, &mut remarks) {
                Ok(Some(time)) => {
                    take(time, &samples).about(format_args!("{name}: line {line}"))?
                }
                Ok(None) => empty_rows += 1,
                Err(cause) if self.skip_bad_rows => {
                    bad_rows += 1;
                    first_bad_row.get_or_insert_with(|| format!("line {line}: {cause}"));
                }
                Err(cause) => {
                    return Err(Failure::data(format!(
                        "{name}: line {line}: {cause}\n--skip-bad-rows leaves out such rows"
                    )));
                }
            }
            ordinal += 1;
        }
        progress.finish_and_clear();
        if let Some(line) = rows.lines.first_legacy_line {
            output::warn(format!(
                "line {line} is not UTF-8 and was read as Windows-1252; --encoding names another code page"
            ));
        }
        if empty_rows > 0 {
            output::note(format!(
                "left out {} with no values",
                Count(empty_rows, "row")
            ));
        }
        if let Some(first) = first_bad_row {
            output::warn(format!(
                "left out {}, first {first}",
                Count(bad_rows, "bad row")
            ));
        }
        remarks.print();
        Ok(())
    }
}
