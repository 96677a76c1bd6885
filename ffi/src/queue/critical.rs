//! The queue's critical section, from two hooks of the application.

use critical_section::CriticalSection;
use flashkeep::queue::Section;

unsafe extern "C" {
    /// Defined by an application that uses the queue: shuts out interrupts and other threads.
    ///
    /// Calls may nest. The section is short and never spans a driver call.
    ///
    /// @return A key for fk_critical_exit().
    pub fn fk_critical_enter() -> u32;

    /// Defined by an application that uses the queue: undoes the fk_critical_enter() that
    /// returned @p key.
    pub fn fk_critical_exit(key: u32);
}

/// Not the global implementation of `critical-section`, which another library may bring.
pub(crate) struct Hooks;

impl Section for Hooks {
    fn with<T>(action: impl FnOnce(CriticalSection<'_>) -> T) -> T {
        // SAFETY: the hooks promise the exclusion that the token stands for.
        unsafe {
            let key = fk_critical_enter();
            let result = action(CriticalSection::new());
            fk_critical_exit(key);
            result
        }
    }
}
