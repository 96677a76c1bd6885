//! nRF5 Mesh media that its sample images do not cover.

use flashkeep::legacy::{LegacyError, Note, System};

use crate::support::{Row, options, read, read_with, refusal};

const SEAL: &[u8] = &[0xFF, 0xFF, 0xFF, 0x7F];
const PADDING: &[u8] = &[0xFF, 0xFF, 0x00, 0x7F];
const PAGE: usize = 1024;
const ADDRESS: u32 = 0x3_F000;

fn entry(handle: u16, words: u16) -> Vec<u8> {
    let header = [1 + words, handle].map(u16::to_le_bytes).concat();
    [header, vec![words as u8; 4 * usize::from(words)]].concat()
}

fn filled(mut bytes: Vec<u8>, size: usize) -> Vec<u8> {
    bytes.resize(size, 0xFF);
    bytes
}

fn page(count: u8, index: u8, parts: &[&[u8]]) -> Vec<u8> {
    let header = vec![8, 4, 16, 16, count, index, 0xFF, 0xFF];
    filled([header, parts.concat()].concat(), PAGE)
}

fn recovery(pointer: u32, image: &[u8]) -> Vec<u8> {
    filled([&pointer.to_le_bytes(), image].concat(), PAGE)
}

fn blank() -> Vec<u8> {
    vec![0xFF; PAGE]
}

fn keys(pages: &[Vec<u8>]) -> Vec<i64> {
    let rows = read(System::NrfMesh, &pages.concat()).sorted;
    rows.iter().map(Row::rank).collect()
}

#[test]
fn an_area_of_one_page_is_read_at_either_page_size() {
    let only = page(1, 0, &[&entry(5, 2), &entry(3, 0), SEAL]);
    assert_eq!(keys(&[only.clone(), blank()]), [3, 5]);
    assert_eq!(keys(&[filled(only.clone(), 8192)]), [3, 5]);
    assert_eq!(
        keys(&[blank(), recovery(ADDRESS, &page(1, 0, &[&entry(5, 2)]))]),
        [5]
    );
    assert_eq!(keys(&[page(1, 0, &[]), blank()]), []);
    assert_eq!(
        refusal(System::NrfMesh, &only),
        Some(LegacyError::Truncated)
    );
}

#[test]
fn an_entry_that_ends_its_page_needs_the_seal_on_the_next() {
    let full = page(2, 0, &[&entry(1, 220), &entry(2, 32)]);
    assert_eq!(keys(&[full.clone(), page(2, 1, &[SEAL]), blank()]), [1, 2]);
    assert_eq!(keys(&[full.clone(), page(2, 1, &[]), blank()]), [1]);
    let emptied = recovery(ADDRESS + 1024, &page(2, 1, &[]));
    assert_eq!(keys(&[full, page(2, 1, &[]), emptied]), [1, 2]);
}

#[test]
fn a_write_back_cut_at_any_word_loses_nothing() {
    let image = page(2, 0, &[&entry(1, 3), &entry(2, 4), &entry(3, 1)]);
    let later = page(2, 1, &[&entry(3, 1), &entry(4, 1), SEAL]);
    for words in 0..20 {
        let target = filled(image[..4 * words].to_vec(), PAGE);
        assert_eq!(
            keys(&[target, later.clone(), recovery(ADDRESS, &image)]),
            [1, 2, 3, 4]
        );
    }
}

#[test]
fn a_stale_pointer_does_not_undo_later_writes_before_a_torn_one() {
    let stale = recovery(ADDRESS, &page(2, 0, &[&entry(1, 3), &entry(2, 4)]));
    let target = page(
        2,
        0,
        &[&entry(0, 3), &entry(2, 4), &entry(7, 1), &entry(8, 1)],
    );
    assert_eq!(keys(&[target, page(2, 1, &[]), stale]), [2, 7]);
}

#[test]
fn a_recovery_page_in_use_for_another_area_is_ignored() {
    let foreign = |index| {
        let image = page(2, index, &[&entry(9, 1)]);
        recovery(ADDRESS + 1024 * u32::from(index), &image)
    };
    let sealed = page(2, 0, &[&entry(1, 1), SEAL]);
    assert_eq!(keys(&[sealed, page(2, 1, &[]), foreign(1)]), [1]);

    let torn = page(2, 0, &[&entry(1, 1), &entry(2, 1)]);
    let dump = [torn, page(2, 1, &[]), foreign(0)].concat();
    let elsewhere = options(|options| options.address = Some(ADDRESS - 8192));
    let rows = read_with(System::NrfMesh, &dump, &elsewhere)
        .unwrap()
        .sorted;
    assert_eq!(rows, [Row::Value(1, vec![1; 4], false)]);
}

#[test]
fn bad_pages_bad_lengths_and_further_areas_are_counted() {
    let mut bad_header = page(3, 0, &[&entry(1, 1), PADDING]);
    bad_header[2] = 0;
    let dump = [
        bad_header,
        page(3, 1, &[&entry(2, 1), &[0, 0, 3, 0], &entry(4, 1), PADDING]),
        page(3, 2, &[&entry(5, 1), SEAL]),
        page(1, 0, &[&entry(6, 1), SEAL]),
        blank(),
    ];
    assert_eq!(keys(&dump), [2, 5]);
    let findings = read(System::NrfMesh, &dump.concat()).findings;
    for note in [Note::BadPage, Note::Damaged, Note::OtherArea] {
        assert_eq!(findings.count(note), 1, "{note:?}");
    }
}
