//! `info`

use flashkeep::forward::{Config, Identity, Logger};
use flashkeep::log::ChannelState;
use serde_json::json;

use crate::support::{Desk, readings};

#[test]
fn info_sums_up_the_log() {
    let desk = Desk::with_rows(&readings(0..1500).replace("co2", "co2 (ppm)"));
    let log = &desk.run("info node.img --json").ok().json()["log"];
    assert_eq!(
        (&log["entries"], &log["measurements"]),
        (&json!(1500), &json!(3000))
    );
    assert_eq!(log["last_time"], "2025-03-02T00:59:00Z");
    let co2 = json!({"address": "d0c1", "name": "co2", "unit": "ppm", "count": 1500, "min": 400.0, "max": 1899.0, "last": 1899.0});
    assert_eq!(log["channels"][1], co2);
    assert_eq!(
        log["days"][1],
        json!({"day": "2025-03-02", "entries": 60, "pushed": 0})
    );
    let map = log["block_map"].as_str().unwrap();
    let used = map.chars().filter(|&mark| mark != '.').count() as f64;
    let bytes = 3000.0 * log["bytes_per_measurement"].as_f64().unwrap();
    assert_eq!((map.len(), (bytes / 1024.0).ceil()), (28, used));
    desk.run("info node.img").ok().prints(&[
        "28 blocks of 1 KiB",
        "1500 entries not delivered",
        "cycles a block",
        "co2 (ppm)",
        map,
    ]);
}

#[test]
fn info_shows_what_the_node_delivered_and_who_it_is() {
    let desk = Desk::with_rows(&readings(0..1500));
    desk.on_node_with_records(|log, records| {
        let mut scratch = [ChannelState::NEW; 2];
        let mut logger = Logger::new(Config::default(), &mut scratch);
        logger.start(log, records).unwrap();
        logger.cursor(log, records, 0).unwrap();
        logger.acknowledge(log, records, 0, 1440).unwrap();
        let mut identity = Identity::default();
        identity.device_id = Identity::name(b"roof\x1b[2J").unwrap();
        identity.save(records).unwrap();
    });
    let info = desk.run("info node.img").ok();
    info.prints(&[
        "60 entries not delivered",
        "next is sequence number 1441",
        "roof\\u{1b}[2J",
        "1 boot",
    ]);
    assert_eq!(
        desk.run("info node.img --json").ok().json()["log"]["days"][0]["pushed"],
        1440
    );
}
