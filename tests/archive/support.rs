use std::ops::Range;

use flashkeep::archive::{
    Damage, Description, Directory, IdKind, Item, Key, Reader, Table, TableName,
};
use rmpv::Value;

use crate::disk::Disk;

/// 2020-04-20T11:00:00Z
pub const START: i64 = 1_587_380_400_000;
pub const MINUTE: i64 = 60_000;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
pub const ALWAYS: Range<i64> = i64::MIN..i64::MAX;
pub const FIRST_FILE: &str = "40045/levels/20200420/11.mpd";
pub const HEADER_SIZE: usize = 138;
pub const KINDS: [IdKind; 3] = [IdKind::Number, IdKind::Timestamp, IdKind::Tenths];

pub type Row = (Key, Vec<u8>);

pub fn name() -> TableName {
    TableName::new("40045", "levels").unwrap()
}

pub fn description(id: IdKind) -> Description {
    let mut description = Description::new(id, "Luftmesser Süd").unwrap();
    (description.product_version, description.schema_version) = (0x42, 0x1203_0456);
    description
}

pub fn create<D: Directory + Clone>(directory: &D, id: IdKind) -> Table<D> {
    let mut table = reopen(directory);
    table.create(&description(id)).unwrap();
    table
}

pub fn reopen<D: Directory + Clone>(directory: &D) -> Table<D> {
    Table::new(directory.clone(), name())
}

/// Record `index`, `step` apart. Payloads differ, in length too.
pub fn row(index: usize, step: i64) -> Row {
    let value = Value::Array(vec![index.into(), "x".repeat(index * 37 % 150).into()]);
    let mut payload = Vec::new();
    rmpv::encode::write_value(&mut payload, &value).unwrap();
    ((START + index as i64 * step).into(), payload)
}

pub fn fill<D: Directory>(table: &mut Table<D>, indices: Range<usize>, step: i64) -> Vec<Row> {
    let rows: Vec<Row> = indices.map(|index| row(index, step)).collect();
    for (key, payload) in &rows {
        table.insert(*key, payload).unwrap();
    }
    rows
}

/// A table of timestamps on a new disk.
pub fn filled(count: usize, step: i64) -> (Disk, Table<Disk>, Vec<Row>) {
    let disk = Disk::new();
    let mut table = create(&disk, IdKind::Timestamp);
    let rows = fill(&mut table, 0..count, step);
    (disk, table, rows)
}

pub fn read_on<D: Directory>(reader: &mut Reader<D>, most: usize) -> (Vec<Row>, Vec<Damage>) {
    let (mut rows, mut damage, mut payload) = (Vec::new(), Vec::new(), vec![0; 65_535]);
    while rows.len() < most {
        match reader.next(&mut payload).unwrap() {
            Some(Item::Record(record)) => {
                rows.push((record.key, payload[..record.length].to_vec()))
            }
            Some(Item::Damage(found)) => damage.push(found),
            None => break,
        }
    }
    (rows, damage)
}

pub fn read<D: Directory + Clone>(directory: &D, times: Range<i64>) -> (Vec<Row>, Vec<Damage>) {
    read_on(
        &mut Reader::new(directory.clone(), name(), times),
        usize::MAX,
    )
}

/// The records of a table that has no damage.
pub fn rows<D: Directory + Clone>(directory: &D) -> Vec<Row> {
    let (rows, damage) = read(directory, ALWAYS);
    assert_eq!(damage, []);
    rows
}

/// A file as rmpv and the `crc` crate see it, following the manual: its header, and the id and
/// payload of each record.
pub fn decode(file: &[u8]) -> (Vec<Value>, Vec<(Value, Value)>) {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let checksum = |bytes: &[u8]| Value::Ext(67, crc.checksum(bytes).to_be_bytes().to_vec());
    let mut rest = file;
    let next = |rest: &mut &[u8]| Vec::try_from(rmpv::decode::read_value(rest).unwrap()).unwrap();
    let header: Vec<Value> = next(&mut rest);
    assert_eq!(header[8], checksum(&file[..127]));
    let (_, hour) = header[7].as_ext().unwrap();
    let mut records = Vec::new();
    while !rest.is_empty() {
        let start = file.len() - rest.len();
        let [id, payload, stored] = next(&mut rest).try_into().unwrap();
        let covered = &file[start..file.len() - rest.len() - 6];
        assert_eq!(
            stored,
            checksum(&[hour, &(start as u32).to_be_bytes(), covered].concat())
        );
        records.push((id, payload));
    }
    (header, records)
}

pub fn count_in_header(disk: &Disk, path: &str) -> u64 {
    decode(&disk.get(path)).0[9].as_u64().unwrap()
}
