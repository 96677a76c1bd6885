//! Selecting a table's records by time.

use core::ffi::{c_int, c_void};

use flashkeep::archive::{Item, Reader};

use super::files::{Database, fk_archive_path_t};
use crate::error::{Code, FK_OK, code};
use crate::handle::{call, check_idle, handle, init};
use crate::pointer::{Output, bytes_mut};

/// A record, or bytes of a selected hour that give none.
#[repr(C)]
pub struct fk_archive_item_t {
    /// Unix milliseconds. For #FK_ARCHIVE_ID_NUMBER and for damage, the start of the hour.
    pub time_ms: i64,
    /// 0 for a record. Otherwise #FK_ERR_DAMAGED, #FK_ERR_FOREIGN or #FK_ERR_NEWER_FORMAT.
    pub damage: i32,
    /// The bytes of the payload, or of the damage.
    pub length: u32,
    /// The id of a record of #FK_ARCHIVE_ID_NUMBER; otherwise 0.
    pub number: u32,
    /// From the header of the record's file; 0 if that is damaged.
    pub schema_version: u32,
    /// Where in its file damage starts.
    pub offset: u32,
    /// The kind of a record's id.
    pub id: u8,
    /// Zero.
    pub reserved: [u8; 11],
}

impl From<Item> for fk_archive_item_t {
    fn from(item: Item) -> Self {
        let empty = Self {
            time_ms: 0,
            damage: FK_OK,
            length: 0,
            number: 0,
            schema_version: 0,
            offset: 0,
            id: 0,
            reserved: [0; 11],
        };
        match item {
            Item::Record(record) => Self {
                time_ms: record.key.time,
                length: record.length as u32,
                number: record.key.number,
                schema_version: record.schema_version.unwrap_or(0),
                id: record.id as u8,
                ..empty
            },
            Item::Damage(damage) => Self {
                time_ms: damage.hour,
                damage: code(|| Err(damage.cause.into())),
                length: damage.length,
                offset: damage.offset,
                ..empty
            },
        }
    }
}

/// The memory of a reader of an archive's table.
///
/// It shares only the files with the writer, so it may run in another thread if the file system's
/// callbacks allow that.
#[repr(C)]
pub struct fk_archive_reader_t {
    opaque: [u64; 24],
    opaque_words: [usize; 6],
}
handle!(fk_archive_reader_t, b'a', Reader<Database>);

/// Sets up a reader without touching the file system. It holds no file open, and needs no closing.
///
/// It gives the hours in order, and the records of each as they were inserted. A record that is
/// there from the first call to the last is given exactly once, whatever the writer does.
///
/// @param reader Static or zeroed memory, or a reader that is to be set up anew.
/// @param path As for fk_archive_init().
/// @param from_ms The earliest time.
/// @param to_ms One past the latest time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_select(
    reader: *mut fk_archive_reader_t,
    path: *const fk_archive_path_t,
    from_ms: i64,
    to_ms: i64,
) -> c_int {
    code(|| unsafe {
        check_idle(reader)?;
        let (database, name) = fk_archive_path_t::read(path)?;
        init(reader, Reader::new(database, name, from_ms..to_ms))
    })
}

/// Moves to the next record or damage. After an error the call can be made again.
///
/// @param reader The reader.
/// @param[out] payload Gets the record's payload.
/// @param capacity Room in @p payload, or 0 to use fk_archive_read_payload() instead.
/// @param[out] item What was found.
/// @retval FK_ERR_END Nothing more for now. Later calls give what is added to this or a later hour.
/// @retval FK_ERR_BUFFER_TOO_SMALL The reader has not moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_next(
    reader: *mut fk_archive_reader_t,
    payload: *mut c_void,
    capacity: usize,
    item: *mut fk_archive_item_t,
) -> c_int {
    unsafe {
        call(reader, |reader| {
            let item = Output::required(item)?;
            let found = reader.next(bytes_mut(payload, capacity)?)?;
            item.set(found.ok_or(Code::END)?.into())
        })
    }
}

/// Copies a part of the payload of the record that fk_archive_next() last gave.
///
/// @param reader The reader.
/// @param offset Where in the payload to start.
/// @param[out] data As much from there as fits.
/// @param capacity Room in @p data.
/// @param[out] length How many bytes were copied. May be NULL.
/// @retval FK_ERR_NOT_FOUND An update, delete or move has displaced the record since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_read_payload(
    reader: *mut fk_archive_reader_t,
    offset: u32,
    data: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> c_int {
    unsafe {
        call(reader, |reader| {
            let length = Output::optional(length)?;
            length.set(reader.read_payload(offset as usize, bytes_mut(data, capacity)?)?)
        })
    }
}
