//! Media written by the old systems' own code, from `../shared/legacy/images`.

use std::fs;

use flashkeep::legacy::{LegacyError, Note, System};
use flashkeep::log::{Channel, Sample};
use flashkeep_sim::{Rng, shared};

use crate::hostile;
use crate::support::{Row, read, refusal};

pub struct Image {
    pub system: System,
    pub case: String,
    pub dump: Vec<u8>,
    pub csv: String,
}

/// Every image that the manifest lists, or none if they are absent.
pub fn images() -> Vec<Image> {
    let Some(folder) = shared::path("legacy/images") else {
        return Vec::new();
    };
    let manifest = fs::read_to_string(folder.join("MANIFEST.csv")).unwrap();
    let image = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        let (name, case) = (fields[0], fields[1]);
        let names = ["mumo", "nrfmesh", "fruitymesh", "flashlogger"];
        let path = folder.join(name).join(case);
        let is_quirk = case.starts_with("quirk");
        let csv = path.with_extension(if is_quirk { "written.csv" } else { "csv" });
        Image {
            system: System::ALL[names.iter().position(|&known| known == name).unwrap()],
            case: format!("{name}/{case}"),
            dump: fs::read(path.with_extension("bin")).unwrap(),
            csv: fs::read_to_string(csv).unwrap(),
        }
    };
    manifest.lines().skip(1).map(image).collect()
}

fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().map(|byte| format!("{byte:02x}"));
    digits.collect::<Vec<_>>().concat()
}

fn measurement(time: i64, sample: Sample) -> String {
    format!("{time},{},{:08x}", sample.channel.0, sample.value.to_bits())
}

fn lines_read(rows: &[Row]) -> Vec<String> {
    let lines = |row: &Row| match row {
        Row::Group(time, samples) => samples.iter().map(|&one| measurement(*time, one)).collect(),
        Row::Event(time, seq, payload) => vec![format!("{time},{seq},{}", hex(payload))],
        Row::Value(key, value, _) => vec![format!("{key},{}", hex(value))],
    };
    rows.iter().flat_map(lines).collect()
}

fn lines_expected(image: &Image) -> Vec<String> {
    let line = |line: &str| match line.split(',').collect::<Vec<_>>()[..] {
        [time, device, index, value] => {
            let channel = Channel::new(device.parse().unwrap(), index.parse().unwrap()).unwrap();
            let value = match value {
                "-nan" => f32::from_bits(u32::MAX),
                _ => value.parse().unwrap(),
            };
            measurement(time.parse().unwrap(), Sample { channel, value })
        }
        _ => line.to_owned(),
    };
    image.csv.lines().skip(1).map(line).collect()
}

#[test]
fn every_image_gives_its_csv() {
    for image in images() {
        let reading = read(image.system, &image.dump);
        let mut lines = lines_read(&reading.as_stored);
        if image.case == "fruitymesh/quirk_deleted_returns" {
            // The medium holds no trace of this record's deletion.
            let returned = lines.iter().position(|line| line.starts_with("27919,"));
            lines.remove(returned.unwrap());
        }
        assert!(lines == lines_expected(&image), "{}", image.case);
        let mut sorted = reading.as_stored;
        sorted.sort_by_key(Row::rank);
        assert!(reading.sorted == sorted, "{}", image.case);
    }
}

#[test]
fn notes_are_made_exactly_where_due() {
    for image in images() {
        let expected: &[Note] = match image.case.split_once('/').unwrap() {
            ("mumo", "quirk_v1_rebooted" | "quirk_v1_wrapped") => {
                &[Note::Damaged, Note::Resynchronised]
            }
            ("mumo", "quirk_v2_exactly_full") => &[Note::ExactlyFull],
            ("mumo", case) if case.starts_with("v2") && case != "v2_fresh" => &[Note::Abandoned],
            ("nrfmesh", "cut_defrag_erased" | "cut_defrag_writeback" | "cut_defrag_duplicates") => {
                &[Note::RecoveryPage]
            }
            ("fruitymesh", "cut_defrag_copy") => &[Note::BadPage],
            ("fruitymesh", "cut_defrag_both_active") => &[Note::RolledBack],
            ("flashlogger", case) if case.starts_with("cut") => &[Note::Damaged],
            (_, "cut_write" | "quirk_v1_cut_write") => &[Note::Damaged],
            _ => &[],
        };
        let findings = read(image.system, &image.dump).findings;
        let mut made = Note::ALL.to_vec();
        made.retain(|&note| findings.count(note) > 0);
        assert_eq!(made, expected, "{}", image.case);
    }
}

#[test]
fn immortal_records_are_protected() {
    let is_immortal_case = |image: &Image| image.case.contains("immortal");
    for image in images().into_iter().filter(is_immortal_case) {
        let mut rows = read(image.system, &image.dump).sorted;
        rows.retain(|row| matches!(row, Row::Value(_, _, true)));
        let is_reset = |image: &Image| image.case.contains("factory_reset");
        let reset = images().into_iter().find(is_reset).unwrap();
        assert_eq!(lines_read(&rows), lines_expected(&reset));
    }
}

#[test]
fn the_wrong_system_is_named() {
    for image in images() {
        for other in System::ALL.into_iter().filter(|&one| one != image.system) {
            let expected = Some(LegacyError::WrongSystem(image.system));
            let context = format!("{} as {other:?}", image.case);
            assert_eq!(refusal(other, &image.dump), expected, "{context}");
        }
    }
}

#[test]
fn a_truncated_dump_is_refused() {
    for image in images() {
        let size = image.dump.len();
        for length in [0, 100, 1000, size / 2 + 100, size - 1000, size - 1] {
            let found = refusal(image.system, &image.dump[..length]);
            assert_eq!(
                found,
                Some(LegacyError::Truncated),
                "{} {length}",
                image.case
            );
        }
    }
}

#[test]
fn half_a_dump_is_refused_or_loses_nothing() {
    for image in images() {
        // Half of these pages is a store that FruityMesh could have written.
        if image.case == "fruitymesh/defrag_1k_pages" {
            continue;
        }
        let half = &image.dump[..image.dump.len() / 2];
        match refusal(image.system, half) {
            Some(LegacyError::Truncated | LegacyError::Blank) => {}
            Some(other) => panic!("{}: {other}", image.case),
            None => {
                let whole = read(image.system, &image.dump).sorted;
                assert!(read(image.system, half).sorted == whole, "{}", image.case);
            }
        }
    }
}

#[test]
fn scrambled_images_are_read_safely() {
    let mut rng = Rng::new(1);
    for image in images() {
        let (unit, first) = match image.system {
            System::Mumo => (8192, 4096),
            System::FlashLogger => (4096, 0),
            _ => (1024, 0),
        };
        let units = (image.dump.len() / unit).min(31) as u8;
        let start = &image.dump[..image.dump.len().min(first + 8192)];
        for _ in 0..8 {
            let mut input = vec![rng.byte() | 1, units, 0, 0, 0];
            input.extend((start.len() as u16).to_le_bytes());
            input.extend([&[0], start].concat());
            for _ in 0..rng.below(20) {
                let reach = rng.pick(&[16, 300, start.len() - first]);
                input[8 + first + rng.index(reach)] = rng.byte();
            }
            hostile::check(image.system, &input);
        }
    }
}
