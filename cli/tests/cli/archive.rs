//! `flashkeep archive`

use crate::support::{Desk, Run, readings};

const FILE: &str = "db/40045/levels/20250301/11.mpd";

fn archive(desk: &Desk, action: &str, rest: &str) -> Run {
    desk.run(&format!("archive {action} db 40045/levels {rest}"))
}

/// A table with the payloads 0, 1, 2... at these times.
fn with_records(flags: &str, times: &[&str]) -> Desk {
    let desk = Desk::new();
    archive(&desk, "create", flags).ok();
    for (index, time) in times.iter().enumerate() {
        archive(&desk, "insert", &format!("{time} {index}")).ok();
    }
    desk
}

fn payloads(desk: &Desk, line: &str) -> Vec<String> {
    let payload =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["payload"].to_string();
    let out = desk.run(&format!("archive select {line}")).ok().out;
    out.lines().map(payload).collect()
}

#[test]
fn json_goes_in_as_message_pack_and_comes_back() {
    let desk = with_records("--id tenths", &[]);
    let json = r#"{"z":21.5,"a":[-1,null,true,"é\n"],"big":18446744073709551615}"#;
    archive(&desk, "insert", &format!("2025-03-01T11:05:00.19Z {json}")).ok();
    archive(&desk, "insert", "2025-03-01T11:06Z --hex 8101C402BEEF").ok();
    archive(&desk, "insert", "2025-03-01T11:07Z --hex 0102").ok();
    let expected = format!(
        "{{\"time\":\"2025-03-01T11:05:00.100Z\",\"payload\":{json}}}\n\
         {{\"time\":\"2025-03-01T11:06:00Z\",\"payload\":{{\"1\":\"beef\"}}}}\n\
         {{\"time\":\"2025-03-01T11:07:00Z\",\"hex\":\"0102\"}}\n"
    );
    assert_eq!(archive(&desk, "select", "").ok().out, expected);
    archive(&desk, "select", "--hex --limit 1 --time unix-ms")
        .ok()
        .prints(&["{\"time_ms\":1740827100100,\"hex\":\"83a17acb"]);
    assert_eq!(
        archive(&desk, "check", "").ok().out,
        "3 records in 1 file\n"
    );
}

#[test]
fn records_are_selected_updated_and_deleted() {
    let desk = with_records("", &["100", "100", "4000", "9000"]);
    assert_eq!(
        payloads(&desk, "db 40045/levels --from 101 --to 9000"),
        ["2"]
    );
    archive(&desk, "update", "100 --nth 1 -7").ok();
    archive(&desk, "delete", "4000").ok();
    archive(&desk, "delete", "4000")
        .exits(1)
        .says(&["no such record"]);
    archive(&desk, "delete", "100 --number 1")
        .exits(1)
        .says(&["leave out --number"]);
    assert_eq!(payloads(&desk, "db 40045/levels"), ["0", "-7", "3"]);
}

#[test]
fn create_keeps_what_it_is_not_given_and_list_shows_it() {
    let desk = with_records("--id number --product =Air --product-version 4.2", &[]);
    archive(&desk, "create", "--schema-version 1.2.3.1110").ok();
    archive(&desk, "create", "--id tenths")
        .exits(1)
        .says(&["another kind of id"]);
    archive(&desk, "insert", "3700 1")
        .exits(1)
        .says(&["give --number"]);
    archive(&desk, "insert", "3700 1 --number 9").ok();
    archive(&desk, "select", "--time unix")
        .ok()
        .prints(&["\"time\":3600,\"number\":9,"]);
    desk.run("archive list db").ok().prints(&[
        "40045/levels,number,'=Air,4.2,1.2.3.1110,1,154,1970-01-01T01:00:00Z,1970-01-01T02:00:00Z",
    ]);
}

#[test]
fn draining_a_newer_dump_adds_only_its_new_entries() {
    let desk = Desk::with_rows(&readings(0..100));
    archive(&desk, "create", "").ok();
    archive(&desk, "drain", "node.img")
        .ok()
        .prints(&["100 entries", "had 0"]);
    desk.append(readings(100..130), "").ok();
    let image = desk.read("node.img");
    archive(&desk, "drain", "node.img")
        .ok()
        .prints(&["30 entries", "had 100"]);
    assert!(desk.read("node.img") == image);
    assert_eq!(
        archive(&desk, "check", "").ok().out,
        "130 records in 3 files\n"
    );
    let second = archive(&desk, "select", "--from 2025-03-01T00:01Z --limit 1")
        .ok()
        .json();
    assert_eq!(
        second["payload"]["values"].to_string(),
        r#"{"d0c0":20.37,"d0c1":401}"#
    );
}

#[test]
fn old_hours_are_pruned_and_old_days_moved() {
    let desk = with_records("", &["0", "3600", "7200", "90000", "2100-01-01"]);
    archive(&desk, "prune", "--before 3600")
        .ok()
        .prints(&["removed 1 file"]);
    archive(&desk, "prune", "--max-size 8G")
        .ok()
        .prints(&["removed 0 files"]);
    archive(&desk, "prune", "--max-size 500")
        .ok()
        .prints(&["removed 1 file"]);
    archive(&desk, "move", "./db/ --older-than 1d").exits(2);
    archive(&desk, "move", "old --older-than 1d")
        .ok()
        .prints(&["moved 2 files"]);
    assert_eq!(payloads(&desk, "old 40045/levels"), ["2", "3"]);
    assert_eq!(payloads(&desk, "db 40045/levels"), ["4"]);
}

#[test]
fn a_torn_tail_is_repaired_and_damage_is_located() {
    let desk = with_records("", &["2025-03-01T11:00Z"; 3]);
    let mut bytes = desk.read(FILE);
    desk.write(FILE, [&bytes[..], b"\x93\xD6"].concat());
    archive(&desk, "check", "").ok().prints(&["1 torn tail"]);
    archive(&desk, "check", "--repair")
        .ok()
        .prints(&["repaired"]);
    assert_eq!(desk.read(FILE), bytes);
    bytes[160] ^= 1;
    desk.write(FILE, bytes);
    let place = ["2025-03-01T11:00:00Z", "17 bytes at offset 155"];
    archive(&desk, "check", "").exits(1).says(&place);
    archive(&desk, "select", "")
        .ok()
        .says(&place)
        .prints(&[":0}", ":2}"]);
}

#[test]
fn writers_in_several_processes_take_turns() {
    let desk = with_records("", &[]);
    std::thread::scope(|scope| {
        for index in 0..8 {
            let desk = &desk;
            scope.spawn(move || archive(desk, "insert", &format!("0 {index}")).ok());
        }
    });
    let mut found = payloads(&desk, "db 40045/levels");
    found.sort();
    assert_eq!(found.concat(), "01234567");
}

#[test]
fn bad_input_is_named_and_makes_nothing() {
    let desk = Desk::new();
    for (line, cause) in [
        ("create db ../levels", "a name is"),
        ("create db a/b/c", "a name is"),
        ("create db levels", "a name is"),
        ("create db a/b --product-version 16", "up to 15.15"),
        ("insert db a/b 0 {broken", "not JSON"),
        ("insert db a/b 0 --hex 123", "not hex"),
        ("select db a/b --from 2 --to 1", "later than"),
        ("prune db a/b", "--max-size"),
        ("move db a/b old", "--before"),
    ] {
        desk.run(&format!("archive {line}")).exits(2).says(&[cause]);
    }
    for line in [
        "select db a/b",
        "insert db a/b 0 1",
        "move db a/b old --before 0",
    ] {
        desk.run(&format!("archive {line}"))
            .exits(1)
            .says(&["no such table"]);
    }
    assert!(!desk.path("db").exists() && !desk.path("old").exists());
    archive(&desk, "create", "").ok();
    archive(&desk, "insert", "2200-01-01 1")
        .exits(1)
        .says(&["1970 to 2106"]);
}
