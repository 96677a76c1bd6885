//! `flashkeep legacy`, on media that the old systems wrote.

use std::fs;
use std::path::PathBuf;

use flashkeep_sim::shared;

use crate::support::Desk;

/// A desk with the named image as `old.bin`, and that image's CSV.
fn desk_with(case: &str) -> Option<(Desk, String)> {
    let (path, desk) = (shared::path("legacy/images")?.join(case), Desk::new());
    desk.write("old.bin", fs::read(path.with_extension("bin")).unwrap());
    desk.run("format node.img --device br24g1m").ok();
    Some((
        desk,
        fs::read_to_string(path.with_extension("csv")).unwrap(),
    ))
}

#[test]
fn every_ordinary_image_prints_its_csv() {
    let Some(folder) = shared::path("legacy/images") else {
        return;
    };
    let manifest = fs::read_to_string(folder.join("MANIFEST.csv")).unwrap();
    for line in manifest.lines().skip(1).filter(|it| !it.contains("quirk")) {
        let fields: Vec<_> = line.split(',').collect();
        let path: PathBuf = folder.join(fields[0]).join(fields[1]);
        let dump = path.with_extension("bin");
        let printed = Desk::new().run_args(&["legacy", fields[0], dump.to_str().unwrap()]);
        let expected = fs::read_to_string(path.with_extension("csv")).unwrap();
        assert!(printed.ok().out == expected, "{line}");
    }
}

#[test]
fn measurements_are_migrated_once_and_the_dump_is_left_alone() {
    let Some((desk, csv)) = desk_with("mumo/v2_wrapped") else {
        return;
    };
    let dump = desk.read("old.bin");
    desk.run("legacy mumo old.bin --into node.img").ok();
    let image = desk.read("node.img");
    let again = desk.run("legacy mumo old.bin --into node.img");
    again.ok().says(&["already migrated"]);
    assert!(desk.read("node.img") == image && desk.read("old.bin") == dump);

    let export = desk.export("--time unix");
    let cells = export
        .lines()
        .skip(1)
        .flat_map(|row| row.split(',').skip(1));
    assert_eq!(
        cells.filter(|it| !it.is_empty()).count(),
        csv.lines().count() - 1
    );
}

#[test]
fn values_are_migrated_under_their_keys() {
    let Some((desk, csv)) = desk_with("fruitymesh/immortal") else {
        return;
    };
    desk.run("legacy fruitymesh old.bin --into node.img").ok();
    assert_eq!(desk.run("records list node.img").ok().out, csv);
}

#[test]
fn a_log_that_is_too_small_is_left_unchanged() {
    let Some((desk, _)) = desk_with("mumo/v2_wrapped") else {
        return;
    };
    desk.run("format small.img --device br24g1m --size 12K")
        .ok();
    let image = desk.read("small.img");
    let refused = desk.run("legacy mumo old.bin --into small.img");
    refused.exits(1).says(&["too small", "--overwrite"]);
    assert!(desk.read("small.img") == image);
    let allowed = desk.run("legacy mumo old.bin --into small.img --overwrite");
    allowed.ok().says(&["dropped"]);
}

#[test]
fn a_wrong_or_truncated_dump_is_named() {
    let Some((desk, _)) = desk_with("flashlogger/fresh") else {
        return;
    };
    let wrong = desk.run("legacy nrfmesh old.bin");
    wrong.exits(1).says(&["wrong system", "FlashLogger"]);
    let image = desk.run("legacy mumo node.img");
    image.exits(1).says(&["flashkeep image"]);
    desk.write("short.bin", &desk.read("old.bin")[..5000]);
    let short = desk.run("legacy flashlogger short.bin");
    short.exits(1).says(&["truncated"]);
}
