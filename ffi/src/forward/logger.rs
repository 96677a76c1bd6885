//! Setting up a logger, reclaiming and the factory reset.

use core::ffi::{c_char, c_int};

use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, Config, Logger, WhenFull};
use flashkeep::log::{ChannelState, Log};
use flashkeep::records::Records;

use crate::error::{Code, code};
use crate::handle::{call, check_idle, handle, init, with};
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::medium::Driver;
use crate::pointer::{Output, Storage, all_zero, input};
use crate::records::fk_records_t;
use crate::text::string;

/// An entry dated before the last good time, or too far after it, is refused.
pub const FK_CLOCK_REFUSE: u8 = 0;
/// Such an entry is stored, and flagged.
pub const FK_CLOCK_FLAG: u8 = 1;
/// Every time is good.
pub const FK_CLOCK_OFF: u8 = 2;

/// How a logger behaves. Start from fk_logger_config_init().
#[repr(C)]
pub struct fk_logger_config_t {
    /// What fk_logger_factory_reset() must be given; kept by pointer. NULL allows no reset.
    pub reset_code: *const c_char,
    /// The largest trusted step forward, in seconds; 0 for any. The default is 31 days.
    pub max_step_s: u32,
    /// The most bytes of the medium that one UTC day may take; 0 for no cap.
    pub daily_cap: u32,
    /// How old delivered entries must be for fk_logger_gc() to free them. The default is 7.
    pub retention_days: u16,
    /// #FK_CLOCK_REFUSE, #FK_CLOCK_FLAG or #FK_CLOCK_OFF.
    pub clock_policy: u8,
    /// How many frame counts are remembered, at one record each. The default is 16.
    pub uplinks: u8,
    /// Fail with #FK_ERR_FULL rather than overwrite what is not delivered.
    pub refuse_when_full: bool,
    /// Spares the record write of each boot.
    pub no_boot_count: bool,
    /// Must be zero.
    pub reserved: [u8; 18],
}

impl fk_logger_config_t {
    /// Null gives the defaults.
    unsafe fn read(given: *const Self) -> Result<Config<'static>, Code> {
        let mut config = Config::DEFAULT;
        if given.is_null() {
            return Ok(config);
        }
        let given = unsafe { input(given) }?;
        all_zero(&given.reserved)?;
        config.clock = match given.clock_policy {
            FK_CLOCK_REFUSE => ClockPolicy::Refuse,
            FK_CLOCK_FLAG => ClockPolicy::Flag,
            FK_CLOCK_OFF => ClockPolicy::Off,
            _ => return Err(Error::InvalidArgument.into()),
        };
        if given.refuse_when_full {
            config.when_full = WhenFull::Refuse;
        }
        if !given.reset_code.is_null() {
            config.reset_code = unsafe { string(given.reset_code) }?;
        }
        config.max_step_s = given.max_step_s;
        config.daily_cap = given.daily_cap;
        config.retention_days = given.retention_days;
        config.uplinks = given.uplinks;
        config.count_boots = !given.no_boot_count;
        Ok(config)
    }
}

/// The memory of a logger, which guards the appends to a log and tracks their delivery.
#[repr(C)]
pub struct fk_logger_t {
    opaque: [u64; 24],
    opaque_words: [usize; 8],
}

pub(crate) struct BoundLogger {
    logger: Logger<'static>,
    log: *mut fk_log_t,
    records: *mut fk_records_t,
}
handle!(fk_logger_t, b'G', BoundLogger);

type Work<'w> = &'w mut dyn FnMut(
    &mut Logger<'static>,
    &mut Log<'static, Driver>,
    &mut Records<'static, Driver>,
) -> Result<(), Code>;

/// Lends a logger and both its stores. One copy serves every call.
#[inline(never)]
pub(crate) unsafe fn with_logger(logger: *mut fk_logger_t, work: Work<'_>) -> c_int {
    unsafe {
        call(logger, |bound| {
            with(bound.log, |log| {
                with(bound.records, |records| {
                    work(&mut bound.logger, log, records)
                })
            })
        })
    }
}

/// Fills in the defaults: guard the clock, overwrite when full, count boots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_config_init(config: *mut fk_logger_config_t) -> c_int {
    const DEFAULT: Config = Config::DEFAULT;
    code(|| {
        unsafe { Output::required(config) }?.set(fk_logger_config_t {
            reset_code: core::ptr::null(),
            max_step_s: DEFAULT.max_step_s,
            daily_cap: DEFAULT.daily_cap,
            retention_days: DEFAULT.retention_days,
            clock_policy: match DEFAULT.clock {
                ClockPolicy::Off => FK_CLOCK_OFF,
                _ => FK_CLOCK_REFUSE,
            },
            uplinks: DEFAULT.uplinks,
            refuse_when_full: false,
            no_boot_count: false,
            reserved: [0; 18],
        })
    })
}

/// Sets up a logger without touching a medium. Mount both stores, then call fk_logger_start().
///
/// @param logger Static or zeroed memory, or a logger that is to be set up anew.
/// @param log Kept by pointer. A call on the logger counts as one on both stores.
/// @param records Kept by pointer. It serves one logger, and may hold other records too.
/// @param config Copied. NULL gives the defaults.
/// @param scratch Kept by pointer, and not the states of the log.
/// @param scratch_count As many as the log has channel states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_init(
    logger: *mut fk_logger_t,
    log: *mut fk_log_t,
    records: *mut fk_records_t,
    config: *const fk_logger_config_t,
    scratch: *mut fk_channel_state_t,
    scratch_count: usize,
) -> c_int {
    code(|| unsafe {
        check_idle(logger)?;
        check_idle(log)?;
        check_idle(records)?;
        let config = fk_logger_config_t::read(config)?;
        let scratch = Storage::new(scratch, scratch_count)?.fill(ChannelState::NEW);
        let inner = BoundLogger {
            logger: Logger::new(config, scratch),
            log,
            records,
        };
        init(logger, inner)
    })
}

/// Restores the quarantine, finishes a factory reset that was cut, and counts the boot.
///
/// Call it before anything else uses either store, and again after formatting or setting up one.
///
/// @retval FK_ERR_INVALID_ARGUMENT The configuration asks for a part that was not built in.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_start(logger: *mut fk_logger_t) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.start(log, records)?)
        })
    }
}

/// As fk_log_prepare(), and a block that fails is quarantined for good.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_prepare(logger: *mut fk_logger_t) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.prepare(log, records)?)
        })
    }
}

/// Frees the oldest blocks whose entries are all delivered and past the retention.
///
/// Delivered means acknowledged on every open cursor or, with none open, marked as pushed.
///
/// @param logger A logger.
/// @param now_ms The present time.
/// @param[out] blocks How many were freed. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_gc(
    logger: *mut fk_logger_t,
    now_ms: i64,
    blocks: *mut u32,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Output::optional(blocks)?.set(logger.gc(log, records, now_ms)?)
        })
    }
}

/// Erases the log and every unprotected record. Identity, health and the quarantine stay.
///
/// It takes as long as erasing the chip. If it is cut, the next fk_logger_start() finishes it.
///
/// @retval FK_ERR_WRONG_CODE Nothing was changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_factory_reset(
    logger: *mut fk_logger_t,
    reset_code: *const c_char,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.factory_reset(log, records, string(reset_code)?)?)
        })
    }
}
