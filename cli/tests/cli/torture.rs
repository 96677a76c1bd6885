//! `flashkeep torture`

use crate::support::Desk;

#[test]
fn a_run_reports_its_cuts_and_repeats_with_its_seed() {
    let desk = Desk::new();
    let run = |seed| {
        desk.run(&format!("torture --cuts 500 --device rram --seed {seed}"))
            .ok()
    };
    let first = run(7).prints(&["passed", "by device     rram "]);
    assert_eq!(first.out, run(7).out);
    assert_ne!(first.out, run(8).out);
}

#[test]
fn one_case_is_replayed_alone() {
    let run = Desk::new().run("torture --only records --replay 5");
    run.ok().prints(&["in 1 case,", "put "]);
}

#[test]
fn a_geometry_of_the_users_own_is_tortured() {
    let run =
        Desk::new().run("torture --cuts 300 --block-size 1K --write-unit 16 --ecc --blank-zero");
    run.ok().prints(&["passed", "custom"]);
}

#[test]
fn an_impossible_geometry_is_a_usage_error() {
    let run = Desk::new().run("torture --block-size 1000 --write-unit 4");
    run.exits(2).says(&["--block-size: a power of two"]);
}
