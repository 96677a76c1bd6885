//! What Rust code needs from the firmware around it.

/// No panic is reachable. `scripts/test-arm` proves it by linking the library without `abort`.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
