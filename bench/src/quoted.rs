//! C stores that this program does not run. They were measured separately, unmodified, with the
//! same workloads on the same model of NOR flash: FlashDB 2.2.99, and the others from Zephyr 4.2.99.

use crate::table::{NONE, Table};

pub type Quotes<const CELLS: usize> = [(&'static str, [&'static str; CELLS])];

/// Rows kept, bytes a measurement, programs, reads, erases in 1,000, most worn, worst call.
pub const LOG_WRITES: &Quotes<7> = &[
    (
        "FlashDB TSDB",
        [
            "16,850",
            "15.6",
            "5.13 / 48.5",
            "0.03 / 2.3",
            "13.9",
            "1.01",
            "1 / 84",
        ],
    ),
    (
        "FCB",
        [
            "28,918",
            "9.07",
            "3.01 / 36.1",
            "2 / 27",
            "7.57",
            "1.01",
            "1 / 44",
        ],
    ),
];

/// Mount, worst mount, seek, reads of a mount and an append, its programs.
pub const LOG_READS: &Quotes<5> = &[
    (
        "FlashDB TSDB",
        ["555 / 42,384", NONE, "135 / 10,398", "583 / 43,276", NONE],
    ),
    (
        "FCB",
        ["872 / 7,790", NONE, "466 / 4,063", "597 / 5,234", NONE],
    ),
];

/// Programs, reads, erases in 1,000, most worn, worst call.
pub const MAP_WRITES: &Quotes<5> = &[
    ("NVS", ["- / 24.6", "26 / 236", "6.02", "1.01", NONE]),
    (
        "NVS with a data CRC",
        ["- / 28.9", "26 / 236", "7.08", "1.02", NONE],
    ),
    ("ZMS", ["- / 33.6", "17 / 288", "8.24", "1.01", NONE]),
    (
        "FlashDB KVDB",
        ["- / 62.5", "11 / 265", "16.9", "1.00", NONE],
    ),
];

/// Mount, worst mount, first get, get, reads of a mount and an update, its programs.
pub const MAP_READS: &Quotes<6> = &[
    (
        "NVS",
        ["1,562 / 16,096", NONE, NONE, "70 / 568", NONE, NONE],
    ),
    (
        "NVS with a data CRC",
        ["1,508 / 16,860", NONE, NONE, "72 / 583", NONE, NONE],
    ),
    (
        "ZMS",
        ["1,053 / 16,848", NONE, NONE, "58 / 929", NONE, NONE],
    ),
    (
        "FlashDB KVDB",
        ["1,799 / 43,904", NONE, NONE, "5 / 144", NONE, NONE],
    ),
];

pub fn add<const CELLS: usize>(table: &mut Table, quotes: &Quotes<CELLS>) {
    for (name, cells) in quotes {
        table.row(format!("{name} (measured separately)"), *cells);
    }
}
