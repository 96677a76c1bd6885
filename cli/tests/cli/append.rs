//! `format` and `append`: devices, commits, names, full logs and other writers.

use std::fmt::Write;

use flashkeep::log::Sample;
use flashkeep_sim::Profile;

use crate::support::{Desk, MARCH, readings};

#[test]
fn every_device_round_trips_and_describes_itself() {
    for device in Profile::ALL {
        let desk = Desk::new();
        desk.run(&format!("format node.img --device {device} --size 65536"))
            .ok();
        assert_eq!(desk.export(""), "time\n");
        desk.append(readings(0..700), "")
            .ok()
            .prints(&["700 rows", "700 commits"]);
        desk.append(readings(700..900), "--batch 16")
            .ok()
            .prints(&["13 commits"]);
        assert_eq!(desk.export("--time unix"), readings(0..900));
        assert_eq!(desk.read("node.img").len(), 65_536);
        let geometry = &desk.run("info node.img --json").ok().json()["log"]["geometry"];
        let settings = 4096.max(2 * geometry["block_size"].as_u64().unwrap());
        assert_eq!(
            (&geometry["device"], &geometry["address"]),
            (&device.name().into(), &settings.into())
        );
    }
}

#[test]
fn every_float_comes_back_in_its_shortest_form() {
    let values = [
        "0.1",
        "-0",
        "16777216",
        "1e-45",
        "3.4028235e38",
        "0.0000535",
        "NaN",
        "inf",
        "-inf",
    ];
    let mut file = "time_ms,x\n".to_owned();
    for (time, value) in values.iter().enumerate() {
        writeln!(file, "{time},{value}").unwrap();
    }
    assert_eq!(Desk::with_rows(&file).export("--time unix-ms"), file);
}

#[test]
fn columns_keep_the_order_first_appended_and_are_matched_by_name() {
    let desk = Desk::with_rows("time,b (V),a\n1000000000,,2\n");
    desk.append("time,c,a,b (V)\n1000000001,3,4,5\n", "").ok();
    desk.append("time,a,x,c\n1000000002,6,7,8\n", "--columns c,a")
        .ok();
    assert_eq!(
        desk.export("--time unix"),
        "time,b (V),a,c\n1000000000,,2,\n1000000001,5,4,3\n1000000002,,6,8\n"
    );
}

#[test]
fn a_new_name_never_takes_over_a_channel_of_the_node() {
    let desk = Desk::with_image();
    desk.on_node(|log| log.append(0, &[Sample::new(0, 1.0)]).unwrap());
    desk.append("time_ms,t,d0c0\n1,2,3\n", "").ok();
    assert_eq!(
        desk.export("--time unix-ms"),
        "time_ms,t,d0c0\n0,,1\n1,2,3\n"
    );
}

#[test]
fn all_256_channels_get_their_names() {
    let names: String = (0..256)
        .map(|column| format!(",sensor_{column} (°C)"))
        .collect();
    let file = format!("time{names}\n{MARCH}{}\n", ",1".repeat(256));
    for device in ["br24g1m", "nrf52"] {
        let desk = Desk::new();
        desk.run(&format!("format node.img --device {device}")).ok();
        desk.append(&file, "").ok();
        desk.append(&file, "").ok();
        assert_eq!(desk.export("--time unix --latest 1"), file);
    }
}

#[test]
fn forward_gaps_and_equal_times_pass_but_steps_back_need_a_flag() {
    let file = "time,t\n1000000000,1\n1000000000,2\n2000000000,3\n";
    let desk = Desk::with_rows(file);
    desk.append("time,t\n1500000000,4\n", "")
        .exits(1)
        .says(&["line 2", "the log's last entry"]);
    desk.append("time,t\n1500000000,4\n", "--backwards keep")
        .ok();
    assert_eq!(desk.export("--time unix"), format!("{file}1500000000,4\n"));
    assert_eq!(
        desk.export("--time unix --from 1400000000 --to 1600000000"),
        "time,t\n1500000000,4\n"
    );
}

#[test]
fn overwriting_old_data_is_announced() {
    let desk = Desk::with_image();
    assert_eq!(desk.append(readings(0..100), "").ok().err, "");
    let warning = desk.append(readings(100..6000), "").ok().err;
    let kept = desk.export("--time unix");
    let lost = 6001 - kept.lines().count() as i64;
    assert!(
        warning.contains(&format!("overwrote the oldest {lost} entries")),
        "{warning}"
    );
    assert_eq!(kept, readings(lost..6000));
}

#[test]
fn a_batch_larger_than_a_block_is_split_with_a_warning() {
    let desk = Desk::with_image();
    desk.append(readings(0..3000), "--batch 3000")
        .ok()
        .says(&["split"]);
    assert_eq!(desk.export("--time unix"), readings(0..3000));
}

#[test]
fn writers_at_the_same_time_all_get_in() {
    let desk = Desk::with_image();
    let start = |writer: usize| {
        let name = format!("{writer}.csv");
        desk.write(
            &name,
            format!("time,w{writer}\n") + &format!("{MARCH},{writer}\n").repeat(200),
        );
        desk.command(["append", "node.img", &name]).spawn().unwrap()
    };
    for writer in (0..6).map(start).collect::<Vec<_>>() {
        assert!(writer.wait_with_output().unwrap().status.success());
    }
    desk.run("check node.img").ok().prints(&["1200 entries"]);
    for writer in 0..6 {
        assert_eq!(
            desk.export(&format!("--where w{writer}={writer}"))
                .lines()
                .count(),
            201
        );
    }
    assert_eq!(
        std::fs::read_dir(desk.path("")).unwrap().count(),
        7,
        "a temporary file is left"
    );
}

#[test]
fn an_image_is_replaced_in_one_step() {
    let desk = Desk::with_image();
    let (before, mut opened) = (
        desk.read("node.img"),
        std::fs::File::open(desk.path("node.img")).unwrap(),
    );
    desk.append(readings(0..5), "").ok();
    let mut seen = Vec::new();
    std::io::Read::read_to_end(&mut opened, &mut seen).unwrap();
    assert!(seen == before && desk.read("node.img") != before);
}

#[test]
fn io_stats_end_standard_error() {
    let desk = Desk::with_image();
    desk.write("in.csv", readings(0..2000));
    let stats = |line: &str, status| {
        let err = desk.run(&format!("{line} --io-stats")).exits(status).err;
        let stats: serde_json::Value = serde_json::from_str(err.lines().last().unwrap()).unwrap();
        move |part: &str, name: &str| stats[part][name].as_u64().unwrap()
    };
    let append = stats("append node.img in.csv", 0);
    assert!((2000..2400).contains(&append("work", "programs")));
    let (all, seek) = (
        stats("export node.img", 0),
        stats(
            &format!("export node.img --from {} --limit 1", MARCH + 60_000),
            0,
        ),
    );
    assert!(
        seek("work", "reads") > 0 && 4 * seek("work", "read_bytes") < all("work", "read_bytes")
    );
    for (line, status) in [
        ("info node.img", 0),
        ("check node.img", 0),
        ("records get node.img 1", 1),
    ] {
        let count = stats(line, status);
        assert!(count("mount", "reads") > 0 && count("mount", "read_bytes") > 0);
        for part in ["mount", "work"] {
            assert_eq!(
                ["programs", "program_bytes", "erases"].map(|name| count(part, name)),
                [0; 3]
            );
        }
    }
}
