//! A file that is ambiguous, broken or beyond a limit is refused with the line, the cause and a way out.

use crate::support::{Desk, MARCH, readings};

/// Returns a desk whose image the refusal has left as it was.
#[track_caller]
fn refused(file: impl AsRef<[u8]>, phrases: &[&str]) -> Desk {
    let desk = Desk::with_image();
    let before = desk.read("node.img");
    desk.append(file, "").exits(1).says(phrases);
    assert!(desk.read("node.img") == before, "the image changed");
    desk
}

#[test]
fn the_flag_that_a_refusal_names_settles_it() {
    let first = "2025-02-01T00:00:00Z,1.5";
    for (file, cause, flags, row) in [
        (
            "time,t\n01/02/2025,1.5\n",
            "line 2: the order of day and month",
            "--date-order dmy",
            first,
        ),
        (
            "time,t\n02/01/2025,1.5\n",
            "line 2: the order of day and month",
            "--date-order mdy",
            first,
        ),
        (
            "time,t,wind\n2025-02-01,1.5,NNW\n",
            "line 2: column \"wind\" holds text",
            "--skip-text",
            first,
        ),
        (
            "time,t,wind\n2025-02-01,1.5,NNW\n",
            "line 2: column \"wind\" holds text",
            "--columns t",
            first,
        ),
        (
            "t\n1.5\n",
            "line 1: no time column",
            "--start 2025-02-01 --interval 1s",
            first,
        ),
        (
            "time,t\n00:00:00,1.5\n",
            "line 1: column \"time\" has a time but no date",
            "--start 2025-02-01",
            first,
        ),
        (
            "t,n\n1.5,1738368000\n",
            "line 1: no time column",
            "--time-column n",
            first,
        ),
        (
            "from,to,t\n2025-01-31,2025-02-01,1.5\n",
            "line 2: the time could be any",
            "--time-column to",
            first,
        ),
        (
            "time;t\n2025-02-01;1,500\n",
            "line 2: the comma in \"1,500\"",
            "--decimal comma",
            first,
        ),
        (
            "date,t\n45689,1.5\n",
            "line 2: \"45689\"",
            "--time-unit spreadsheet",
            first,
        ),
        (
            "time,t\n2025-02-01 08:00 CST,1.5\n",
            "line 2: \"2025-02-01 08:00 CST\"",
            "--utc-offset +8",
            first,
        ),
        (
            "time,t\n2025-02-01,1.5\n2025-02-02,ERR\n",
            "line 3: \"ERR\" in column \"t\"",
            "--missing ERR",
            first,
        ),
        (
            "time,t\n2025-02-01,1.5\nTotal,1.5\n",
            "line 3: \"Total\"",
            "--skip-bad-rows",
            first,
        ),
        (
            "time,t\n2025-02-01,1.5\n2025-01-01,2\n",
            "line 3: time steps back",
            "--backwards skip",
            first,
        ),
    ] {
        let desk = refused(file, &[cause, flags.split(' ').next().unwrap()]);
        desk.append(file, flags).ok();
        assert_eq!(desk.export(""), format!("time,t\n{row}\n"), "{file}");
    }
}

#[test]
fn a_bad_row_at_the_end_leaves_the_image_untouched() {
    let time = MARCH + 100_000;
    for (row, cause) in [
        (format!("{time},1.5"), "2 cells, where the table has 3"),
        (format!("{time},1.5,2,3"), "4 cells"),
        (format!("{time},1.5,1e39"), "too large"),
        (format!("{time},\"1,5\",2"), "decimal comma"),
        (format!("{time},\"1.5,2"), "quote"),
        (format!("{time}000,1.5,2"), "not a time"),
        (",1.5,2".into(), "not a time"),
    ] {
        refused(readings(0..500) + &row, &["line 502", cause]);
    }
}

#[test]
fn a_damaged_first_row_is_not_taken_for_a_title() {
    refused(
        readings(0..9).replacen(&MARCH.to_string(), "17x", 1),
        &["line 2", "17x"],
    );
}

#[test]
fn remarks_far_down_an_empty_column_cost_no_row() {
    let file = readings(0..300)
        .replace('\n', ",\n")
        .replacen("co2,", "co2,note", 1);
    let file = format!("{file}{},1,2,door open\n", MARCH + 100_000);
    let desk = refused(&file, &["line 302", "--skip-text"]);
    desk.append(&file, "--skip-text").ok().prints(&["301 rows"]);
}

#[test]
fn what_is_no_table() {
    refused("", &["empty"]);
    refused("time,t\n", &["no rows"]);
    refused("time\n2025-02-01\n", &["no column of numbers"]);
    refused(b"PK\x03\x04\x14\x00", &["workbook"]);
    refused([0, 0, 0, 1, 2, 3].repeat(100), &["binary"]);
}

#[test]
fn limits() {
    let wide = |columns: usize| {
        let names: String = (0..columns).map(|column| format!(",c{column}")).collect();
        format!("time{names}\n{MARCH}{}\n", ",1".repeat(columns))
    };
    refused(wide(257), &["at most 256", "--columns"])
        .append(wide(257), "--columns c256")
        .ok();
    refused(wide(5000), &["line 1", "limit of 4096 columns"]);
    refused(
        readings(0..2) + &"7".repeat(300 << 10),
        &["line 4", "limit of 256 KiB"],
    );
    refused(
        format!("time,{}\n{MARCH},1\n", "n".repeat(300)),
        &["limit of 200 bytes"],
    );
}
