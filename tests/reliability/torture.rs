//! A seeded share of the torture. `flashkeep torture` runs as much as you like.

use flashkeep::medium::Geometry;
use flashkeep_sim::torture::{self, Config, Device, Report, Subject};

fn survive(subject: Subject, device: Option<Device>, cuts: u64) -> Report {
    let mut config = Config::default();
    (config.subject, config.device, config.cuts) = (Some(subject), device, cuts);
    torture::run(&config, &mut |_| {}).unwrap_or_else(|failure| {
        let trace = torture::replay(&config, failure.seed)
            .expect_err("the seed replays it")
            .trace;
        panic!(
            "{}\n{failure}",
            trace[trace.len().saturating_sub(60)..].join("\n")
        );
    })
}

fn assert_cut(report: &Report, operations: &[&str]) {
    assert_eq!(report.cuts_by_device.len(), 5);
    for operation in operations {
        assert!(
            report.cuts_by_operation.contains_key(operation),
            "no {operation} was cut"
        );
    }
}

#[test]
fn the_log_keeps_what_it_acknowledged() {
    let report = survive(Subject::Log, None, 100_000);
    assert_cut(
        &report,
        &[
            "append",
            "batch",
            "blob",
            "first format",
            "format",
            "prepare",
            "release",
            "settle",
            "wipe",
        ],
    );
}

#[test]
fn the_record_store_behaves_as_a_map() {
    let report = survive(Subject::Records, None, 100_000);
    assert_cut(
        &report,
        &["put", "delete", "transaction", "compact", "reset", "format"],
    );
}

#[test]
fn the_logger_keeps_cursors_marks_and_clock_and_resets_all_or_nothing() {
    let report = survive(Subject::Logger, None, 50_000);
    assert_cut(
        &report,
        &[
            "append",
            "cursor",
            "factory reset",
            "gc",
            "mark pushed",
            "prepare",
            "start",
            "upload",
        ],
    );
}

#[test]
fn a_geometry_of_the_users_own_is_tortured_and_an_impossible_one_refused() {
    let custom = |geometry| {
        Some(Device::Custom {
            geometry,
            ecc: true,
        })
    };
    for subject in Subject::ALL {
        let report = survive(subject, custom(Geometry::flash(16 << 10, 1024, 32)), 2000);
        assert_eq!(report.cuts_by_device["custom"], report.cuts);
    }
    let mut config = Config::default();
    config.device = custom(Geometry::flash(1000, 100, 3));
    let failure = torture::run(&config, &mut |_| {}).unwrap_err();
    assert!(
        failure
            .message
            .contains("no store can live on this geometry")
    );
}

/// What `cargo mutants` can afford.
#[test]
fn a_short_run_of_all_stores_passes() {
    let mut config = Config::default();
    config.cuts = 4000;
    assert!(torture::run(&config, &mut |_| {}).unwrap().acknowledged > 1000);
}
