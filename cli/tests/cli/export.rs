//! `export`: formats, escaping, queries and blobs.

use flashkeep::forward::tag;
use flashkeep::log::{Sample, Stamp};
use serde_json::{Value, json};

use crate::support::{Desk, MARCH, readings};

fn objects(lines: &str) -> Vec<Value> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The rows of [`readings`] that a query gives.
fn rows(desk: &Desk, flags: &str) -> Vec<i64> {
    let found = objects(&desk.export(&format!("--format jsonl --time unix {flags}")));
    found
        .iter()
        .map(|row| (row["time"].as_i64().unwrap() - MARCH) / 60)
        .collect()
}

#[test]
fn formats_and_time_styles() {
    let desk =
        Desk::with_rows("time,t,rh\n2025-03-01T00:00:00.250Z,21.5,\n2025-03-01T00:00:01Z,NaN,48\n");
    for (flags, expected) in [
        (
            "",
            "time,t,rh\n2025-03-01T00:00:00.250Z,21.5,\n2025-03-01T00:00:01Z,NaN,48\n",
        ),
        (
            "--time unix",
            "time,t,rh\n1740787200.250,21.5,\n1740787201,NaN,48\n",
        ),
        (
            "--time unix-ms --seq --limit 1",
            "seq,time_ms,t,rh\n1,1740787200250,21.5,\n",
        ),
        (
            "--format jsonl --latest 1",
            "{\"time\":\"2025-03-01T00:00:01Z\",\"t\":\"NaN\",\"rh\":48}\n",
        ),
        (
            "--format influx",
            "flashkeep t=21.5 1740787200250000000\nflashkeep rh=48 1740787201000000000\n",
        ),
        (
            "--format influx --seq --measurement roof --limit 1",
            "roof seq=1i,t=21.5 1740787200250000000\n",
        ),
        ("--format influx --channel t --latest 1", ""),
    ] {
        assert_eq!(desk.export(flags), expected);
    }
    desk.run("export node.img --format influx")
        .ok()
        .says(&["left out 1 value"]);
}

#[test]
fn names_are_escaped_for_each_format() {
    let desk = Desk::with_rows(&format!(
        "epoch,=1+1,\"a,b \"\"c\"\"\",x\x1b[2J,seq\n{MARCH},1,2,3,4\n"
    ));
    let csv = desk.export("");
    assert!(
        csv.starts_with("time,'=1+1,\"a,b \"\"c\"\"\",x\\u{1b}[2J,seq\n"),
        "{csv}"
    );
    assert_eq!(Desk::with_rows(&csv).export(""), csv);
    let expected = json!({"time": MARCH, "=1+1": 1, "a,b \"c\"": 2, "x\\u{1b}[2J": 3, "seq_d0c3": 4, "seq": 1});
    assert_eq!(
        objects(&desk.export("--format jsonl --time unix --seq")),
        [expected]
    );
    assert!(
        desk.export("--format influx")
            .starts_with(r#"flashkeep \=1+1=1,a\,b\ "c"=2,x\\u{1b}[2J=3,"#)
    );
}

#[test]
fn queries() {
    let desk = Desk::with_rows(&readings(0..1500));
    for (flags, expected) in [
        (
            "--from 2025-03-01T00:02:00Z --to 2025-03-01T00:05",
            &[2, 3, 4][..],
        ),
        ("--from 2025-03-01T01:02+01:00 --to 1740787380", &[2]),
        ("--day 2025-03-02 --limit 2", &[1440, 1441]),
        ("--latest 2", &[1498, 1499]),
        ("--latest 2 --to 2025-03-02", &[1438, 1439]),
        ("--newest-first --limit 2", &[1499, 1498]),
        ("--from-seq 10 --to-seq 12", &[9, 10]),
        ("--every 600", &[0, 600, 1200]),
        (
            "--where co2>=405 --where CO2<410 --where t>22.5",
            &[7, 8, 9],
        ),
        ("--limit 0", &[]),
        ("--from 2030-01-01", &[]),
    ] {
        assert_eq!(rows(&desk, flags), expected, "{flags}");
    }
    assert_eq!(
        desk.export("--channel co2 --limit 1"),
        "time,co2\n2025-03-01T00:00:00Z,400\n"
    );
    desk.run("export node.img --channel ozone")
        .exits(1)
        .says(&["\"t\", \"co2\""]);
    desk.run("export node.img --where ozone>1")
        .ok()
        .says(&["nothing matches"]);
    desk.run("export node.img --where co2").exits(2);
}

#[test]
fn newest_first_is_the_reverse_of_a_long_export() {
    let desk = Desk::with_image();
    desk.append(readings(0..9000), "--batch 50").ok();
    assert!(
        rows(&desk, "--newest-first --from-seq 3")
            .into_iter()
            .eq((2..9000).rev())
    );
    let blobs = desk_with_blobs();
    let reversed = blobs.export("--format jsonl --newest-first");
    assert!(
        blobs
            .export("--format jsonl")
            .lines()
            .rev()
            .eq(reversed.lines())
    );
}

#[test]
fn pages_lead_on_and_back() {
    let desk = Desk::with_rows(&readings(0..5));
    let turn = |flags: &str, which: &str| {
        let notes = desk.run(&format!("export node.img {flags}")).ok().err;
        let token = notes
            .lines()
            .find_map(|line| line.strip_prefix(&format!("note: the {which} page is ")));
        token.map(|page| format!("--limit 2 {page}"))
    };
    let second = turn("--limit 2", "next").unwrap();
    let (first, third) = (
        turn(&second, "previous").unwrap(),
        turn(&second, "next").unwrap(),
    );
    assert_eq!(
        [&first, &second, &third].map(|page| rows(&desk, page)),
        [&[0, 1][..], &[2, 3], &[4]]
    );
    assert_eq!(turn(&third, "next"), None);
    desk.run(&format!("export node.img {second} --every 2"))
        .exits(2)
        .says(&["another query"]);
}

#[test]
fn summaries() {
    let summary = Desk::with_rows(&readings(30..120)).export("--channel co2 --summary 1h");
    let rows = "2025-03-01T00:00:00Z,30,430,459,444.5\n2025-03-01T01:00:00Z,60,460,519,489.5\n";
    assert_eq!(summary, format!("time,count,min,max,mean\n{rows}"));
}

fn desk_with_blobs() -> Desk {
    let desk = Desk::with_image();
    desk.on_node(|log| {
        log.append(
            Stamp {
                time: 1000,
                flagged: true,
            },
            &[Sample::new(9, 1.5)],
        )
        .unwrap();
        log.append_blob(2000, tag::JSON, br#"{"volts":3.1}"#)
            .unwrap();
        log.append_blob(3000, tag::TEXT, b"=SUM(A1)\nx").unwrap();
        log.append_blob(4000, tag::BYTES, &[0x12, 0x34]).unwrap();
    });
    desk
}

#[test]
fn blobs_and_flags_in_each_format() {
    let desk = desk_with_blobs();
    let csv = "time,d1c1,flagged,tag,text,hex\n1,1.5,1,,,\n2,,0,1,\"{\"\"volts\"\":3.1}\",\n\
               3,,0,4,\"'=SUM(A1)\nx\",\n4,,0,0,,0x1234\n";
    assert_eq!(desk.export("--time unix"), csv);
    let expected = [
        json!({"time": 1, "d1c1": 1.5, "flagged": true}),
        json!({"time": 2, "tag": 1, "text": "{\"volts\":3.1}"}),
        json!({"time": 3, "tag": 4, "text": "=SUM(A1)\nx"}),
        json!({"time": 4, "tag": 0, "hex": "1234"}),
    ];
    assert_eq!(
        objects(&desk.export("--format jsonl --time unix")),
        expected
    );
    let points = desk.export("--format influx");
    assert_eq!(points.lines().count(), 4);
    assert!(points.contains(r#"flashkeep tag=1i,text="{\"volts\":3.1}" 2000000000"#));
}

#[test]
fn queries_on_blobs() {
    let desk = desk_with_blobs();
    for (flags, expected) in [
        ("--only groups", &[1][..]),
        ("--only blobs", &[2, 3, 4]),
        ("--tag 4", &[3]),
        ("--where volts<3.3", &[2]),
    ] {
        let found = objects(&desk.export(&format!("--format jsonl --time unix {flags}")));
        assert!(
            found.iter().map(|entry| &entry["time"]).eq(expected),
            "{flags}"
        );
    }
    assert!(
        desk.export("--field volts --summary 1d")
            .ends_with(",1,3.1,3.1,3.1\n")
    );
}
