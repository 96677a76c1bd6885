//! Migration from the stores that flashkeep replaces.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::legacy::{LegacyError, Migration, Report, Source, System};
use flashkeep::log::ChannelState;
use flashkeep::medium::MediumError;

use crate::error::{Code, FK_ERR_SOURCE_CHANGED, FK_ERR_TRUNCATED, FK_ERR_WRONG_SYSTEM, FK_OK};
use crate::handle::{call, with};
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Output, Storage, bytes_mut, input};
use crate::records::fk_records_t;

/// MuMo, format 1 or 2. The source is the whole EEPROM from address 0.
pub const FK_LEGACY_MUMO: u8 = 1;
/// The nRF5 SDK for Mesh flash manager. The source is one area, then the recovery page.
pub const FK_LEGACY_NRFMESH: u8 = 2;
/// FruityMesh RecordStorage. The source is all of its pages.
pub const FK_LEGACY_FRUITYMESH: u8 = 3;
/// FlashLogger. The source is the whole SPI flash.
pub const FK_LEGACY_FLASHLOGGER: u8 = 4;

/// An old store and how to migrate it. It may be const, and must not overlap the destination.
#[repr(C)]
pub struct fk_migration_t {
    /// Fills @p data, at most 32 bytes, and returns 0. Nothing else touches the old store.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            data: *mut c_void,
            length: usize,
        ) -> c_int,
    >,
    /// Passed to the callback.
    pub context: *mut c_void,
    /// The size of the source in bytes.
    pub size: u32,
    /// The flash page of nRF5 Mesh or FruityMesh, or 0 to detect it.
    pub page_size: u32,
    /// The flash address of an nRF5 Mesh area, or 0 if it is unknown.
    pub address: u32,
    /// Added to each old key. At most 0xFFFC0000.
    pub key_base: u32,
    /// One of FK_LEGACY_*.
    pub system: u8,
    /// Tells migrations apart that keep their state in one record store.
    pub id: u8,
    /// Read what is there when the source seems to be cut short.
    pub allow_truncated: bool,
    /// Must be zero.
    pub reserved: [u32; 2],
}

/// What a migration has done.
#[repr(C)]
pub struct fk_migration_report_t {
    /// Groups, events or values taken from the source.
    pub items: u32,
    /// Of those, values left out because their key already had another.
    pub conflicts: u32,
    /// Of those, groups or events that became several log entries.
    pub split: u32,
    /// Log entries, migrated or older, that the full log dropped to make room.
    pub overwritten: u32,
    /// Torn, damaged or abandoned parts of the source.
    pub skipped: u32,
    /// Places where the source left room for doubt.
    pub guessed: u32,
    /// Nothing is left to do, and the source may be erased.
    pub finished: bool,
    /// Zero.
    pub reserved: [u32; 3],
}

impl From<Report> for fk_migration_report_t {
    fn from(report: Report) -> Self {
        Self {
            items: report.items,
            conflicts: report.conflicts,
            split: report.split,
            overwritten: report.overwritten,
            skipped: report.skipped,
            guessed: report.guessed,
            finished: report.finished,
            reserved: [0; 3],
        }
    }
}

impl From<LegacyError> for Code {
    fn from(error: LegacyError) -> Self {
        match error {
            LegacyError::Store(error) => error.into(),
            LegacyError::Read => Error::Io.into(),
            LegacyError::PageSize(_) => Error::OtherGeometry.into(),
            LegacyError::Truncated => Self::new(FK_ERR_TRUNCATED),
            LegacyError::Blank | LegacyError::SourceChanged => Self::new(FK_ERR_SOURCE_CHANGED),
            _ => Self::new(FK_ERR_WRONG_SYSTEM),
        }
    }
}

struct OldStore<'a>(&'a fk_migration_t);

impl Source for OldStore<'_> {
    fn length(&self) -> u32 {
        self.0.size
    }

    fn read_at(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let read = self.0.read.ok_or(MediumError::Io)?;
        // SAFETY: the callback is given the context that came with it.
        match unsafe {
            read(
                self.0.context,
                offset,
                bytes.as_mut_ptr().cast(),
                bytes.len(),
            )
        } {
            FK_OK => Ok(()),
            _ => Err(MediumError::Io),
        }
    }
}

unsafe fn describe<'a>(pointer: *const fk_migration_t) -> Result<(Migration, OldStore<'a>), Code> {
    let given = unsafe { input(pointer) }?;
    given.read.ok_or(Code::BAD_POINTER)?;
    let mut systems = System::ALL.into_iter();
    let system = systems.find(|&system| system as u8 == given.system);
    let system = system.filter(|_| matches!(given.reserved, [0, 0]));
    let mut migration = Migration::new(system.ok_or(Error::InvalidArgument)?);
    migration.id = given.id;
    migration.key_base = given.key_base;
    migration.options.page_size = Some(given.page_size).filter(|&size| size != 0);
    migration.options.address = Some(given.address).filter(|&address| address != 0);
    migration.options.allow_truncated = given.allow_truncated;
    Ok((migration, OldStore(given)))
}

/// Appends MuMo groups, or FlashLogger payloads as blobs of tag 0, in time order.
///
/// Call it at every boot. It resumes after a power cut with nothing lost or repeated, and once it
/// is finished it no longer reads the source. A blank source counts as an empty store.
///
/// @param log A mounted log.
/// @param records A mounted store, where the migration keeps its state.
/// @param migration The old store.
/// @param channels Scratch memory, other than the log's own.
/// @param channel_count As many as the log has.
/// @param buffer Scratch memory. A longer payload becomes several blobs. MuMo needs none.
/// @param capacity The size of @p buffer.
/// @param[out] report What was done, over all boots. May be NULL.
/// @retval FK_ERR_WRONG_SYSTEM, FK_ERR_TRUNCATED The source is refused.
/// @retval FK_ERR_SOURCE_CHANGED It is not the source that the migration began with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_migrate(
    log: *mut fk_log_t,
    records: *mut fk_records_t,
    migration: *const fk_migration_t,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
    buffer: *mut c_void,
    capacity: usize,
    report: *mut fk_migration_report_t,
) -> c_int {
    unsafe {
        call(log, |log| {
            let report = Output::optional(report)?;
            let (migration, mut source) = describe(migration)?;
            let channels = Storage::new(channels, channel_count)?;
            let buffer = bytes_mut(buffer, capacity)?;
            with(records, |records| {
                let channels = channels.fill(ChannelState::NEW);
                let done = migration.to_log(&mut source, log, records, channels, buffer)?;
                report.set(done.into())
            })
        })
    }
}

/// Stores nRF5 Mesh or FruityMesh values. Immortal records become protected, and a key that
/// already has another value keeps it. Otherwise it is like fk_log_migrate().
///
/// @param records A mounted store, which takes the values and the migration's state.
/// @param migration The old store.
/// @param buffer Scratch memory for the longest value; 228 bytes do for standard builds.
/// @param capacity The size of @p buffer.
/// @param[out] report What was done, over all boots. May be NULL.
/// @retval FK_ERR_OTHER_GEOMETRY The source has another page size than the one given.
/// @retval FK_ERR_FULL, FK_ERR_BUFFER_TOO_SMALL Make room and call it again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_migrate(
    records: *mut fk_records_t,
    migration: *const fk_migration_t,
    buffer: *mut c_void,
    capacity: usize,
    report: *mut fk_migration_report_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let report = Output::optional(report)?;
            let (migration, mut source) = describe(migration)?;
            let done = migration.to_records(&mut source, records, bytes_mut(buffer, capacity)?)?;
            report.set(done.into())
        })
    }
}

/// Tells how far migration @p id had come when it last saved its state.
///
/// @retval FK_ERR_NOT_FOUND It never began.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_migration_report(
    records: *mut fk_records_t,
    id: u8,
    report: *mut fk_migration_report_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let report = Output::required(report)?;
            let saved = Migration::report(records, id)?;
            report.set(saved.ok_or(Error::NotFound)?.into())
        })
    }
}
