//! The stored bytes, as an independent MessagePack library reads them.

use flashkeep::archive::{IdKind, Key, MAX_PAYLOAD};
use rmpv::Value;

use crate::disk::Disk;
use crate::support::*;

fn timestamp(time: i64) -> Value {
    Value::Ext(-1, ((time / 1000) as u32).to_be_bytes().to_vec())
}

#[test]
fn the_header_has_the_product_the_versions_and_the_count() {
    let (disk, mut table, _) = filled(3, MINUTE);
    table.finish_hour().unwrap();
    let (header, _) = decode(&disk.get(FIRST_FILE));
    let mut product = "Luftmesser Süd".to_owned();
    product += &"\0".repeat(100 - product.len());
    let expected: [Value; 8] = [
        "fkmpd".into(),
        1.into(),
        2.into(),
        product.into(),
        0x42.into(),
        0x1203_0456.into(),
        2017.into(),
        timestamp(START),
    ];
    assert_eq!((&header[..8], &header[9]), (&expected[..], &3.into()));
}

#[test]
fn each_kind_of_id_has_its_fixed_encoding() {
    let leads: [&[u8]; 3] = [
        b"\x93\xCE\x00\x00\x00\x07",
        b"\x93\xD6\xFF\x5E\x9D\x81\xDC",
        b"\x93\xCD\x0B\xB8",
    ];
    for (kind, lead) in KINDS.into_iter().zip(leads) {
        let disk = Disk::new();
        let key = Key {
            time: START + 5 * MINUTE + 99,
            number: 7,
        };
        create(&disk, kind).insert(key, b"\x2A").unwrap();
        let file = disk.get(FIRST_FILE);
        let expected = [lead, b"\xC5\x00\x01\x2A\xD6\x43"].concat();
        assert_eq!(file[HEADER_SIZE..file.len() - 4], expected);
    }
}

#[test]
fn tenths_count_from_the_start_of_the_hour() {
    let disk = Disk::new();
    let mut table = create(&disk, IdKind::Tenths);
    for time in [100, 1000, 1100, MINUTE, 15 * MINUTE + 5000, HOUR - 1, HOUR] {
        table.insert(START + time, b"").unwrap();
    }
    let ids = |path| -> Vec<u64> {
        let (_, records) = decode(&disk.get(path));
        records.iter().map(|(id, _)| id.as_u64().unwrap()).collect()
    };
    assert_eq!(ids(FIRST_FILE), [1, 0xA, 0xB, 0x258, 0x235A, 35_999]);
    assert_eq!(ids("40045/levels/20200420/12.mpd"), [0]);
}

#[test]
fn rmpv_reads_every_record_after_every_kind_of_change() {
    for kind in KINDS {
        let disk = Disk::new();
        let mut table = create(&disk, kind);
        fill(&mut table, 0..200, 11 * MINUTE);
        table.insert(START + MINUTE, &[0xC0; MAX_PAYLOAD]).unwrap();
        table.insert(START + MINUTE, b"").unwrap();
        table.update(START + 66 * MINUTE, 0, b"\xA3new").unwrap();
        table.delete(START, 0).unwrap();
        table.repair().unwrap();
        let mut payloads = Vec::new();
        for path in disk.paths().iter().filter(|it| it.ends_with(".mpd")) {
            let (header, mut records) = decode(&disk.get(path));
            records.retain(|(_, payload)| !payload.is_nil());
            assert_eq!(header[9], records.len().into());
            payloads.extend(records.into_iter().map(|(_, payload)| payload));
        }
        let expected: Vec<Value> = rows(&disk).into_iter().map(|row| row.1.into()).collect();
        assert_eq!((payloads.len(), payloads), (201, expected));
        assert_eq!(decode(&disk.get("40045/levels/table.hdr")).1, []);
    }
}
