//! What must hold whatever a table's files contain. The fuzz targets and a seeded test share it.

use flashkeep::archive::{ArchiveError, Directory, Key, Retention, TableName};
use flashkeep::forward::Position;
use flashkeep::log::{ChannelState, Log};
use flashkeep::medium::Geometry;
use flashkeep_sim::SimMedium;

use crate::disk::Disk;
use crate::support::*;

/// Builds an hour's file from `input`, then reads, changes and moves it.
///
/// The input is a list of pieces: a byte for the kind, one for the length, and data. Some kinds are
/// inserted as records, which gets a fuzzer past the checksums; the others go in as they are.
pub fn check_file(mut input: &[u8]) {
    let disk = Disk::new();
    let kind = KINDS[input.len() % KINDS.len()];
    create(&disk, kind).insert(START, b"").unwrap();
    while let [choice, length, rest @ ..] = input {
        let data;
        (data, input) = rest.split_at(rest.len().min(usize::from(*length)));
        let mut file = disk.get(FIRST_FILE);
        let place = file.len() * usize::from(choice >> 3) / 32;
        match choice % 8 {
            0..=2 => {
                let _ = reopen(&disk).insert(START + i64::from(choice >> 6) * MINUTE, data);
                continue;
            }
            3 | 4 => file.extend(data),
            5 => file.truncate(place + data.len()),
            _ => file[place..]
                .iter_mut()
                .zip(data)
                .for_each(|(it, new)| *it = *new),
        }
        disk.set(FIRST_FILE, &file);
    }
    check_changes(&disk);
}

fn check_changes(disk: &Disk) {
    let (file, mut expected) = (disk.get(FIRST_FILE), read(disk, ALWAYS).0);
    let mut table = reopen(disk);
    let condition = table.check().unwrap();
    assert_eq!(condition.records, expected.len() as u64);
    if condition.unreadable_files > 0 {
        assert!(table.insert(START, b"").is_err() && table.repair().is_ok());
        assert!(disk.get(FIRST_FILE) == file);
        return;
    }
    table.insert(START, b"new").unwrap();
    expected.push((Key::from(START), b"new".to_vec()));
    assert_eq!(read(disk, ALWAYS).0, expected);

    reopen(disk).delete(expected.remove(0).0, 0).unwrap();
    table.repair().unwrap();
    assert_eq!(read(disk, ALWAYS).0, expected);

    let mut log = Log::new(SimMedium::new(Geometry::flash(512, 256, 4)), &mut []);
    log.format().unwrap();
    log.append(START, &[]).unwrap();
    let scratch: &mut [ChannelState] = &mut [];
    let start = Position::locate(&mut log, scratch, 0).unwrap();
    table.copy_log(&mut log, scratch, start, 1).unwrap();
    let again = reopen(disk).copy_log(&mut log, scratch, start, 1).unwrap();
    assert_eq!((again.written, again.present), (0, 1));

    // The second move meets its own copy, as after a cut.
    let (file, expected, old) = (disk.get(FIRST_FILE), read(disk, ALWAYS).0, disk.at("old"));
    for _ in 0..2 {
        table.insert(START, b"").unwrap();
        disk.set(FIRST_FILE, &file);
        table.move_days(i64::MAX, old.clone()).unwrap();
        assert_eq!(read(&old, ALWAYS).0, expected);
    }
}

/// Takes each line of `input` for the name of a table, of a day, and of a file.
pub fn check_names(input: &[u8]) {
    let (mut disk, mut table, _) = filled(1, 0);
    let mut day = "40045/levels/20200420".to_owned();
    for line in input.split(|&byte| byte == b'\n').take(16) {
        let text = String::from_utf8_lossy(line);
        match text.parse::<TableName>() {
            Ok(name) => assert!(name.as_str() == text && text.split('/').all(is_plain)),
            Err(error) => assert_eq!(error, ArchiveError::BadName),
        }
        // The disk lists names in upper case but, unlike FAT, does not find them so.
        let is_name = !matches!(&*text, "" | "." | "..") && !text.contains('/');
        if !is_name || text.len() > 12 || text != text.to_lowercase() {
            continue;
        }
        if text.contains('.') {
            disk.set(&format!("{day}/{text}"), line);
        } else {
            day = format!("40045/levels/{text}");
            disk.create_directory(&day).unwrap();
        }
    }
    let (usage, (found, damage)) = (table.usage().unwrap(), read(&disk, ALWAYS));
    assert_eq!(usage.files as usize, found.len() + damage.len());
    assert_eq!(table.repair().unwrap().files, usage.files);
    let mut everything = Retention::KEEP_ALL;
    everything.before = i64::MAX;
    assert_eq!(table.prune(everything).unwrap().files, usage.files);
    assert_eq!(table.usage().unwrap().bytes, 0);
}

fn is_plain(part: &str) -> bool {
    let mut components = std::path::Path::new(part).components();
    matches!(components.next(), Some(std::path::Component::Normal(it)) if it == part)
}

#[test]
fn random_files_and_names_keep_the_rules() {
    let mut rng = flashkeep_sim::Rng::new(7);
    for _ in 0..500 {
        let length = rng.index(1500);
        check_file(&rng.bytes(length));
    }
    check_names(b"../x\na/b\n21060207\n06.mpd\n07.mpd\n19691231\n00.new\n20200230\n1.tmp\n24.mpd");
}
