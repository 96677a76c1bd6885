//! Files as people save them give the same result as a clean one.

use crate::support::{Desk, MARCH};

const CLEAN: &str = "\
time,t (°C),p
2025-03-13T09:05:00Z,21.5,1013.25
2025-03-13T21:40:30Z,-1.75,
2025-03-14T00:00:00Z,22,999.5
";

#[track_caller]
fn assert_reads_as(file: impl AsRef<[u8]>, flags: &str, expected: &str) {
    let desk = Desk::with_image();
    desk.append(&file, flags).ok();
    assert_eq!(
        desk.export(""),
        expected,
        "{}",
        String::from_utf8_lossy(file.as_ref())
    );
}

#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>) {
    assert_reads_as(file, "", CLEAN);
}

/// The clean file with other cells for its time.
fn with_times(header: &str, times: [&str; 3]) -> String {
    let cells = [header].into_iter().chain(times);
    let row = |(line, cell): (&str, &str)| format!("{cell},{}\n", line.split_once(',').unwrap().1);
    CLEAN.lines().zip(cells).map(row).collect()
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    CLEAN
        .lines()
        .enumerate()
        .map(|(index, line)| change(index, line) + "\n")
        .collect()
}

#[test]
fn encodings() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{FEFF}{CLEAN}");
    assert_clean(CLEAN);
    assert_clean(&marked);
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_clean(utf16(&marked, bytes));
        assert_clean(utf16(CLEAN, bytes));
    }
    assert_clean(encoding_rs::WINDOWS_1252.encode(CLEAN).0);
}

#[test]
fn a_code_page_is_a_stated_guess_until_it_is_named() {
    let russian = CLEAN.replace(",p", ",давление");
    let file = encoding_rs::WINDOWS_1251.encode(&russian).0;
    Desk::with_image()
        .append(&file, "")
        .ok()
        .says(&["line 1", "Windows-1252", "--encoding"]);
    assert_reads_as(&file, "--encoding windows-1251", &russian);
}

#[test]
fn line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_clean(CLEAN.replace('\n', end));
    }
    assert_clean(CLEAN.trim_end());
    assert_clean(format!("{CLEAN}\x1A"));
    assert_clean(format!("{CLEAN}\0\0\0\0"));
}

#[test]
fn separators_and_decimal_commas() {
    for separator in [";", "\t", "|", ", ", " ; "] {
        assert_clean(CLEAN.replace(',', separator));
    }
    for separator in [";", "\t"] {
        assert_clean(CLEAN.replace(',', separator).replace('.', ","));
    }
    assert_clean(
        CLEAN
            .replace(',', ";")
            .replace('.', ",")
            .replace("1013", "1.013"),
    );
    let filled = CLEAN.replace(",\n", ",NA\n");
    let halves = with_times(
        "Date,Time",
        ["3/13/25 9:05 AM", "3/13/25 9:40:30 PM", "3/14/25 12:00 AM"],
    );
    assert_clean(halves.replace(",\n", ",NA\n").replace(',', " "));
    assert_clean(filled.replace(',', " "));
    assert_clean(
        filled
            .replace(',', "    ")
            .replace('T', " ")
            .replace('.', ","),
    );
}

#[test]
fn quoted_cells() {
    let quoted = each_line(|_, line| format!("\"{}\"", line.replace(',', "\",\"")));
    assert_clean(&quoted);
    assert_clean(quoted.replace('.', ","));
    assert_clean(quoted.replace("1013", "1,013"));
    assert_clean(quoted.replace("t (°C)", "t\n(°C)"));
    let awkward = CLEAN.replace(",p", ",\"p, \"\"raw\"\"\"");
    assert_reads_as(&awkward, "", &awkward);
}

#[test]
fn titles_remarks_and_empty_rows() {
    for title in [
        "Trial 7",
        "Trial 7,,\n,,",
        "sep=,",
        "latitude,longitude,height\n52.5,13.4,38.0\n",
        "# logger 12, 5 min",
        "Exported,2025-03-15 10:00\nSerial,4711\n",
    ] {
        assert_clean(format!("{title}\n{CLEAN}"));
    }
    assert_clean(CLEAN.replace('\n', "\n\n,,\n"));
    assert_clean(CLEAN.replace("-1.75,\n", "-1.75,\n# restarted\ntime,t (°C),p\n"));
    assert_clean(format!("# {CLEAN}"));
}

#[test]
fn units_in_a_row_of_their_own_or_in_the_cells() {
    assert_clean(CLEAN.replace("t (°C),p", "t,p\n,°C,"));
    assert_clean(
        "time,t,p\n2025-03-13 09:05,21.5 °C,1013.25\n2025-03-13 21:40:30,-1.75 °C,\n2025-03-14 00:00,22°C,999.5\n",
    );
}

#[test]
fn trailing_separators() {
    assert_clean(CLEAN.replace('\n', ",\n"));
    assert_clean(each_line(|index, line| {
        format!("{line}{}", if index > 0 { ",," } else { "" })
    }));
}

#[test]
fn an_unnamed_index_column() {
    for header in [",", "\"\",", "#,", ""] {
        assert_clean(each_line(|index, line| match index {
            0 => format!("{header}{line}"),
            _ => format!("\"{}\",{line}", index + 139),
        }));
    }
}

#[test]
fn an_unnamed_time_column() {
    assert_clean(CLEAN.replacen("time", "", 1));
    assert_reads_as(
        ",p\n2025-03-13,1.5\n",
        "",
        "time,p\n2025-03-13T00:00:00Z,1.5\n",
    );
}

#[test]
fn no_header() {
    let (_, rows) = CLEAN.split_once('\n').unwrap();
    assert_reads_as(rows, "", &format!("time,column2,column3\n{rows}"));
    assert_reads_as(rows, "--columns t,p", &format!("time,t,p\n{rows}"));
    assert_reads_as(
        format!("{MARCH} 7\n"),
        "",
        "time,column2\n2025-03-01T00:00:00Z,7\n",
    );
}

#[test]
fn missing_values() {
    for word in ["NA", "n/a", "#N/A", "null", "-", "?", " "] {
        assert_clean(CLEAN.replace(",\n", &format!(",{word}\n")));
    }
    for word in ["-9999.0", "MM"] {
        assert_reads_as(
            CLEAN.replace(",\n", &format!(",{word}\n")),
            "--missing -9999,MM",
            CLEAN,
        );
    }
    Desk::with_image()
        .append(CLEAN.replace(",\n", ",-9999\n"), "")
        .ok()
        .says(&["line 3", "--missing"]);
}

#[test]
fn spellings_of_numbers() {
    assert_clean(
        CLEAN
            .replace("21.5", "+2.15E+01")
            .replace("-1.75", "\u{2212}1.750"),
    );
    let expected = "time,open\n2025-03-01T00:00:00Z,1\n2025-03-02T00:00:00Z,0\n";
    assert_reads_as(
        "time,open\n2025-03-01,TRUE\n2025-03-02,false\n",
        "",
        expected,
    );
}

#[test]
fn spellings_of_times() {
    for (header, times) in [
        ("time", ["1741856700", "1741902030", "1741910400"]),
        ("t", ["1741856700.0", "1741902030.0", "1741910400.0"]),
        (
            "timestamp",
            ["1741856700000", "1741902030000", "1741910400000"],
        ),
        (
            "time_us",
            ["1741856700000000", "1741902030000000", "1741910400000000"],
        ),
        (
            "created",
            ["2025-03-13 09:05", "2025-03-13T21:40:30.000", "2025-03-14"],
        ),
        (
            "time",
            [
                "2025-03-13T10:05+01:00",
                "2025-03-13 16:40:30 -0500",
                "2025-03-14 01:00 CET",
            ],
        ),
        (
            "\"Date Time, GMT+02:00\"",
            [
                "2025-03-13 11:05",
                "2025-03-13 23:40:30",
                "2025-03-14 02:00",
            ],
        ),
        (
            "Zeit",
            [
                "13.03.2025 09:05:00",
                "13.03.2025 21:40:30",
                "14.03.2025 00:00:00",
            ],
        ),
        (
            "when",
            [
                "13/03/2025 09:05",
                "13/03/2025 21:40:30",
                "14/03/2025 00:00",
            ],
        ),
        (
            "when",
            ["3/13/25 9:05 AM", "3/13/25 9:40:30 PM", "3/14/25 12:00 AM"],
        ),
        (
            "when",
            ["2025/3/13 9:5:0", "2025/3/13 21:40:30", "2025/3/14 0:0:0"],
        ),
        (
            "when",
            [
                "13-Mar-2025 09:05",
                "Thu Mar 13 21:40:30 2025",
                "\"March 14, 2025\"",
            ],
        ),
        (
            "time",
            ["20250313090500", "20250313214030", "20250314000000"],
        ),
        (
            "date,time",
            [
                "2025-03-13,09:05",
                "2025-03-13,21:40:30",
                "2025-03-13,24:00",
            ],
        ),
        (
            "Time,Date",
            [
                "9:05 am,3/13/2025",
                "9:40:30 pm,3/13/2025",
                "12:00 am,3/14/2025",
            ],
        ),
        (
            "Date,Time",
            [
                "13/03/2025,09.05.00",
                "13/03/2025,21.40.30",
                "14/03/2025,00.00.00",
            ],
        ),
        (
            "date,time",
            [
                "20250313,09:05:00",
                "20250313,21:40:30",
                "20250314,00:00:00",
            ],
        ),
        (
            "year,month,day,hour,minute,second",
            ["2025,3,13,9,5,0", "2025,3,13,21,40,30", "2025,3,14,0,0,0"],
        ),
        (
            "#YY,MM,DD,hh,mm,ss",
            [
                "2025,03,13,09,05,00",
                "2025,03,13,21,40,30",
                "2025,03,14,00,00,00",
            ],
        ),
        (
            "sunrise,time",
            [
                "2025-03-13T06:01Z,2025-03-13 09:05",
                "2025-03-13T06:01Z,2025-03-13 21:40:30",
                "2025-03-14T05:59Z,2025-03-14 00:00",
            ],
        ),
    ] {
        assert_clean(with_times(header, times));
    }
}

#[test]
fn times_that_take_a_flag() {
    for (flags, header, times) in [
        (
            "--utc-offset -05:00",
            "time",
            [
                "2025-03-13 04:05",
                "2025-03-13 16:40:30",
                "2025-03-14T00:00Z",
            ],
        ),
        (
            "--utc-offset +05:30",
            "time",
            [
                "2025-03-13 14:35 IST",
                "2025-03-14 03:10:30 IST",
                "2025-03-14 05:30 IST",
            ],
        ),
        (
            "--time-unit spreadsheet",
            "time",
            ["45729.3784722222", "45729.903125", "45730"],
        ),
        (
            "--start 2025-03-13T09:05",
            "Time (s)",
            ["0", "45330", "53700"],
        ),
        ("--start 2025-03-13", "clock", ["9:05", "21:40:30", "24:00"]),
        (
            "--date-order ymd",
            "time",
            ["25/03/13 09:05", "25/03/13 21:40:30", "25/03/14 00:00"],
        ),
        (
            "--time-column d,c",
            "d,c",
            ["2025-03-13,0905", "2025-03-13,214030", "2025-03-14,0"],
        ),
    ] {
        assert_reads_as(with_times(header, times), flags, CLEAN);
    }
}

#[test]
fn ten_digits_under_a_date_are_no_unix_time() {
    assert_reads_as(
        "MESS_DATUM;t\n2025031309;1.5\n",
        "",
        "time,t\n2025-03-13T09:00:00Z,1.5\n",
    );
}

#[test]
fn a_day_far_down_the_file_settles_the_order() {
    let row = |hour: i32| format!("{}/03/2025 {}:00,1\n", 1 + hour / 24, hour % 24);
    let desk = Desk::with_rows(&(0..13 * 24).map(row).collect::<String>());
    assert_eq!(
        desk.export("--limit 1"),
        "time,column2\n2025-03-01T00:00:00Z,1\n"
    );
}

#[test]
fn standard_input() {
    let desk = Desk::with_image();
    desk.pipe("append node.img -", CLEAN.as_bytes()).ok();
    assert_eq!(desk.export(""), CLEAN);
}
