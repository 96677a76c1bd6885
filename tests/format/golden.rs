//! Images that released versions wrote. They are never changed; a new format adds a folder.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use flashkeep::Error;
use flashkeep::log::Sample;
use flashkeep_sim::Profile;

use crate::node::{Node, NodeLog, NodeRecords};
use crate::{listing, story};

const VERSIONS: [&str; 1] = ["version-1"];

fn path(version: &str, profile: Profile, extension: &str) -> PathBuf {
    let folder = [env!("CARGO_MANIFEST_DIR"), "tests", "format", version];
    PathBuf::from_iter(folder).join(format!("{profile}.{extension}"))
}

fn each_image(check: impl Fn(Node, String, &str)) {
    for version in VERSIONS {
        for profile in Profile::ALL {
            let node = Node::of(profile, &fs::read(path(version, profile, "img")).unwrap());
            let contents = fs::read_to_string(path(version, profile, "txt")).unwrap();
            check(node, contents, &format!("{version}, {profile}"));
        }
    }
}

fn contents(log: &mut NodeLog, records: &mut NodeRecords) -> Result<String, Error> {
    let parts = [
        listing::entries(log)?,
        listing::records(records)?,
        listing::state(log, records)?,
    ];
    Ok(parts.concat().join("\n") + "\n")
}

#[test]
fn released_images_open_whole() {
    each_image(|mut node, expected, name| {
        let image = node.image();
        node.boot(|log, records| listing::entries(log).and(listing::records(records)))
            .unwrap();
        assert!(node.image() == image, "{name}: reading has written");
        let found = node.boot(contents).unwrap();
        for (line, expected) in found.lines().zip(expected.lines()) {
            assert_eq!(line, expected, "{name}");
        }
        assert_eq!(found.len(), expected.len(), "{name}");
    });
}

#[test]
fn released_images_take_more_writes() {
    each_image(|mut node, _, name| {
        let mut records_before = node.boot(|_, records| listing::records(records)).unwrap();
        let mut entries = node.boot(|log, _| listing::entries(log)).unwrap();
        for count in 0..600u32 {
            let (time, samples) = (
                story::START + i64::from(count),
                [Sample::new(3, count as f32)],
            );
            let write = |log: &mut NodeLog, records: &mut NodeRecords| {
                records.put(0x1234, &count.to_le_bytes())?;
                log.append(time, &samples)
            };
            let seq = node.boot(write).unwrap();
            entries.push(listing::group_line(seq, time.into(), &samples));
            if count % 100 == 0 {
                let kept = node.boot(|log, _| listing::entries(log)).unwrap();
                assert!(kept.len() > 10 && entries.ends_with(&kept), "{name}");
            }
        }
        records_before.push(listing::record_line(
            0x1234,
            600,
            false,
            &599u32.to_le_bytes(),
        ));
        assert_eq!(
            node.boot(|_, records| listing::records(records)),
            Ok(records_before),
            "{name}"
        );
    });
}

#[test]
#[ignore = "writes the images of a new format version, once"]
fn write_the_images_of_the_newest_version() {
    let version = VERSIONS[VERSIONS.len() - 1];
    for profile in Profile::ALL {
        let mut node = story::lived_in(profile);
        let image = node.image();
        for (extension, bytes) in [("img", image), ("txt", node.boot(contents).unwrap().into())] {
            let path = path(version, profile, extension);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::File::create_new(path)
                .unwrap()
                .write_all(&bytes)
                .unwrap();
        }
    }
}
