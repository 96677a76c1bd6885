//! `plan`

use crate::support::{Desk, readings};

fn plan(flags: &str) -> impl Fn(&str) -> f64 + use<> {
    let line = format!("plan - --device br24g1m --json {flags}");
    let plan = Desk::new()
        .pipe(&line, readings(0..8000).as_bytes())
        .ok()
        .json();
    move |pointer| plan.pointer(pointer).unwrap().as_f64().unwrap()
}

fn assert_near(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 0.08,
        "{found} against {expected}"
    );
}

#[test]
fn the_plan_agrees_with_a_real_append() {
    let (plan, desk) = (plan("--size 32K"), Desk::with_rows(&readings(0..8000)));
    let held = desk.export("").lines().count() as f64;
    assert_near(plan("/history_rows"), held);
    assert_near(plan("/history_days"), held / 1440.0);
    // Each lap clears a byte of EEPROM and then writes it.
    assert_near(
        plan("/wear_out_years") * 365.25,
        plan("/history_days") * 1.04 * 1e6 / 2.0,
    );
    assert!((500.0..2048.0).contains(&plan("/mount/read_bytes")));
    assert!(plan("/mount/ms") > plan("/mount/read_bytes") * 9.0 / 400.0);
}

#[test]
fn the_plan_follows_its_flags() {
    let (usual, slower) = (
        plan("--size 32K"),
        plan("--size 32K --period 10m --endurance 4000000"),
    );
    assert_near(slower("/history_days"), 10.0 * usual("/history_days"));
    assert_near(slower("/wear_out_years"), 40.0 * usual("/wear_out_years"));
    assert!(plan("--size 32K --batch 16")("/history_days") > 2.0 * usual("/history_days"));
}

#[test]
fn a_sample_without_a_rate_needs_one() {
    let (desk, sample) = (Desk::new(), readings(0..1));
    desk.pipe("plan - --device nrf52", sample.as_bytes())
        .exits(1)
        .says(&["--period"]);
    let plan = desk.pipe("plan - --device nrf52 --period 1m", sample.as_bytes());
    plan.ok()
        .prints(&["history", "years", "mount"])
        .says(&["rough guess"]);
}
