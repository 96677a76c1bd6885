//! The queue's critical section, from two hooks of the application.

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

struct Hooks;

critical_section::set_impl!(Hooks);

// SAFETY: the hooks promise the exclusion and nesting that the trait asks for.
unsafe impl critical_section::Impl for Hooks {
    unsafe fn acquire() -> u32 {
        unsafe { fk_critical_enter() }
    }

    unsafe fn release(key: u32) {
        unsafe { fk_critical_exit(key) }
    }
}
