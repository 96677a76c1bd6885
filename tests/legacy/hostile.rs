//! What must hold for any bytes at all. The fuzz targets and a seeded test share it.

use flashkeep::legacy::{Content, Item, Items, Options, Store, System};

const PATCH_HEADER: usize = 6;

/// Builds a dump from `input` and reads it.
///
/// The input is a byte of options and a byte of size, then patches for a blank medium: offset (3
/// bytes), length (2), extra copies (1) and data. That keeps inputs far smaller than dumps.
pub fn check(system: System, input: &[u8]) {
    let [flags, size, patches @ ..] = input else {
        return;
    };
    let mut options = Options::default();
    options.allow_truncated = flags & 1 != 0;
    options.address = (flags & 2 != 0).then_some(0x7_D000);
    options.page_size = (flags & 4 != 0).then_some(128 << (flags >> 5));
    let unit = match system {
        System::Mumo => 8192,
        System::FlashLogger => 4096,
        _ => 1024,
    };
    let missing = usize::from(size >> 5) * 13;
    let size = (usize::from(size & 31) * unit).saturating_sub(missing);
    let dump = patched(vec![0xFF; size], patches);
    if let Ok(store) = Store::open(&mut dump.as_slice(), system, &options) {
        check_store(store, size);
    }
}

fn patched(mut dump: Vec<u8>, mut patches: &[u8]) -> Vec<u8> {
    while let Some((header, rest)) = patches.split_first_chunk::<PATCH_HEADER>() {
        let offset = u32::from_le_bytes([header[0], header[1], header[2], 0]) as usize;
        let length = usize::from(u16::from_le_bytes([header[3], header[4]]));
        let data;
        (data, patches) = rest.split_at(length.min(rest.len()));
        let start = offset % dump.len().max(1);
        let copies = (0..=header[5]).flat_map(|_| data);
        for (byte, &new) in dump[start..].iter_mut().zip(copies) {
            *byte = new;
        }
    }
    dump
}

fn check_store(mut store: Store, size: usize) {
    let sorted = collect(store.items(), &mut store);
    let mut stored = collect(store.items_as_stored(), &mut store);
    stored.sort_by_key(rank);
    assert_eq!(
        sorted, stored,
        "sorting lost, repeated or misplaced an item"
    );
    if store.system().is_keyed() {
        assert!(
            sorted
                .windows(2)
                .all(|pair| rank(&pair[0]) < rank(&pair[1]))
        );
    }
    assert!(sorted.iter().map(Item::length).sum::<usize>() <= size);
    for item in sorted {
        if let Content::Group { .. } = item.content() {
            store.sample(&item, item.length() - 1).unwrap();
            store.sample(&item, item.length()).unwrap_err();
        } else {
            store.read(&item, 0, &mut vec![0; item.length()]).unwrap();
            store.read(&item, item.length(), &mut [0]).unwrap_err();
        }
    }
}

fn collect(mut items: Items, store: &mut Store) -> Vec<Item> {
    std::iter::from_fn(|| items.next(store).unwrap()).collect()
}

fn rank(item: &Item) -> i64 {
    match item.content() {
        Content::Group { time } | Content::Event { time, .. } => time,
        Content::Value { key, .. } => key.into(),
        other => panic!("unknown content {other:?}"),
    }
}
