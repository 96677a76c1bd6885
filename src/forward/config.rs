//! The choices that an application makes for its logger.

/// What happens to an entry dated before the last good time, or too far after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClockPolicy {
    /// It is refused with `ClockBackwards` or `ClockJump`.
    #[default]
    Refuse,
    /// It is stored with its time, and flagged. The last good time stays.
    Flag,
    /// Every time is good.
    Off,
}

/// What happens when the log has no free block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WhenFull {
    /// The oldest block is overwritten.
    #[default]
    Overwrite,
    /// Appends fail with `Full` until the oldest block is acknowledged or marked as pushed.
    Refuse,
}

/// How a [`Logger`](super::Logger) behaves. Start from [`Config::DEFAULT`].
///
/// The cargo features `clock-guard`, `daily-cap` and `factory-reset`, all on by default, hold the
/// code of those parts. A logger that asks for one that is left out refuses to start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Config<'a> {
    /// The clock guard's policy.
    pub clock: ClockPolicy,
    /// The largest trusted step forward, in seconds; 0 for any. The default is 31 days.
    pub max_step_s: u32,
    /// Whether undelivered entries may be overwritten.
    pub when_full: WhenFull,
    /// The most bytes of the medium that one UTC day may take; 0, the default, for no cap.
    /// The commit that reaches the cap can pass it by its own size, less that of a blob's bytes.
    pub daily_cap: u32,
    /// How old pushed entries must be for `gc` to free them. The default is 7 days.
    pub retention_days: u16,
    /// How many uplinks are remembered, at one record each. The default is 16.
    pub uplinks: u8,
    /// Costs a record write a boot. Switch it off on a node that boots for every sample.
    pub count_boots: bool,
    /// What `factory_reset` must be given. Empty, the default, allows no reset.
    pub reset_code: &'a [u8],
}

impl Config<'_> {
    /// Guards the clock, overwrites when full, and counts boots.
    pub const DEFAULT: Self = Self {
        clock: match cfg!(feature = "clock-guard") {
            true => ClockPolicy::Refuse,
            false => ClockPolicy::Off,
        },
        max_step_s: 31 * 86_400,
        when_full: WhenFull::Overwrite,
        daily_cap: 0,
        retention_days: 7,
        uplinks: 16,
        count_boots: true,
        reset_code: &[],
    };

    pub(super) fn is_built_in(&self) -> bool {
        (cfg!(feature = "clock-guard") || self.clock == ClockPolicy::Off)
            && (cfg!(feature = "daily-cap") || self.daily_cap == 0)
            && (cfg!(feature = "factory-reset") || self.reset_code.is_empty())
    }
}

impl Default for Config<'_> {
    fn default() -> Self {
        Self::DEFAULT
    }
}
