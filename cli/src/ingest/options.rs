//! The flags that settle what a CSV file leaves open.

use std::path::PathBuf;

use clap::ValueEnum;
use encoding_rs::Encoding;

use crate::time::clock::parse_offset;
use crate::time::spelling::DateOrder;

#[derive(Default, clap::Args)]
pub struct CsvArgs {
    /// A table with a time and a column a channel; `-` is standard input
    #[arg(value_name = "FILE.csv")]
    pub file: PathBuf,
    /// Store only these columns, by name or number; in a file with no header, name the columns
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = HEADING)]
    pub columns: Vec<String>,
    /// Leave out columns of text
    #[arg(long, help_heading = HEADING)]
    pub skip_text: bool,
    /// Cells that stand for no sample, besides empty ones and NA
    #[arg(
        long,
        value_name = "VALUE,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    #[arg(help_heading = HEADING)]
    pub missing: Vec<String>,
    /// Leave out rows that cannot be read, and count them
    #[arg(long, help_heading = HEADING)]
    pub skip_bad_rows: bool,
    /// The time: one column, DATE,TIME or YEAR,MONTH,DAY[,HOUR[,MINUTE[,SECOND]]]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = HEADING)]
    pub time_column: Vec<String>,
    /// What a numeric time counts [default: by the column's name, then by size]
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    pub time_unit: Option<TimeUnit>,
    /// How to read a date such as 01/02/2025
    #[arg(long, value_name = "ORDER", help_heading = HEADING)]
    pub date_order: Option<DateOrder>,
    /// The zone of dates that name none, such as +02:00 [default: the header's, else UTC]
    #[arg(long, value_name = "OFFSET", value_parser = parse_offset, allow_hyphen_values = true)]
    #[arg(help_heading = HEADING)]
    pub utc_offset: Option<i64>,
    /// Where times without a date count from; with --interval, the time of the first row
    #[arg(long, value_name = "TIME", value_parser = crate::time::parse,  help_heading = HEADING)]
    pub start: Option<i64>,
    /// For a file with no time column: the time between rows, such as 10s
    #[arg(long, value_parser = crate::time::parse_interval, requires = "start")]
    #[arg(conflicts_with = "time_column", help_heading = HEADING)]
    pub interval: Option<i64>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    pub decimal: Option<Decimal>,
    /// What separates cells
    #[arg(long, help_heading = HEADING)]
    pub separator: Option<Separator>,
    /// The line that names the columns, or 0 for none
    #[arg(long, value_name = "LINE", help_heading = HEADING)]
    pub header_line: Option<u64>,
    /// The code page of a file with no byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = HEADING)]
    pub encoding: Option<&'static Encoding>,
}

const HEADING: &str = "Reading the file";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
    Min,
    H,
    /// Days since 1899-12-30, as spreadsheets count
    Spreadsheet,
    /// YYYYMMDD, perhaps followed by hh, mm and ss
    Digits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

/// In the order of preference when several fit a file equally well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Separator {
    Tab,
    Semicolon,
    Comma,
    Bar,
    /// Any run of spaces and tabs
    Space,
}

impl Separator {
    pub fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Bar => b'|',
            Self::Space => b' ',
        }
    }
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "expected a name such as windows-1252, latin2, shift_jis or utf-16le".into())
}
