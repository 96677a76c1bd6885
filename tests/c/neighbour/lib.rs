//! Another Rust library in the same firmware, with its own panic handler and critical section.

#![no_std]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

static ENTERED: AtomicU32 = AtomicU32::new(100);

struct Counting;

critical_section::set_impl!(Counting);

// SAFETY: the test has one thread and no interrupts.
unsafe impl critical_section::Impl for Counting {
    unsafe fn acquire() -> u32 {
        ENTERED.store(ENTERED.load(Relaxed) + 1, Relaxed);
        0
    }

    unsafe fn release(_: u32) {}
}

/// Enters the critical section, and gives a count that rises whenever anyone does.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_enter() -> u32 {
    critical_section::with(|_| ENTERED.load(Relaxed))
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
