//! Rust values that live in opaque memory of the caller.
//!
//! A handle starts with a mark made of its own address and its kind. So memory that was never
//! initialised, a copy of a handle and a handle of another kind are all refused.

use core::ffi::c_int;
use core::ptr::NonNull;

use crate::error::{Code, FK_ERR_BUSY, FK_ERR_NOT_INITIALIZED, code};
use crate::pointer::checked;

/// An opaque C type that has room for an `Inner` and one word. The build fails if it has not.
pub(crate) trait Handle {
    type Inner;
    /// Differs for each type.
    const KIND: u8;
}

/// Says what a C type holds, and which letter tells it from the others.
macro_rules! handle {
    ($opaque:ty, $kind:literal, $inner:ty) => {
        impl $crate::handle::Handle for $opaque {
            type Inner = $inner;
            const KIND: u8 = $kind;
        }
    };
}
pub(crate) use handle;

#[repr(C)]
struct Slot<T> {
    mark: usize,
    inner: T,
}

/// Set in the mark while a call is using the handle.
const BUSY: usize = 1;

#[inline(always)]
fn slot<H: Handle>(handle: *mut H) -> Result<NonNull<Slot<H::Inner>>, Code> {
    const {
        assert!(
            size_of::<Slot<H::Inner>>() <= size_of::<H>()
                && align_of::<Slot<H::Inner>>() <= align_of::<H>(),
            "the opaque C type is too small: enlarge it and run scripts/header"
        );
    }
    Ok(checked(handle)?.cast())
}

/// Has [`BUSY`] clear and the next bit set, so it is neither zero nor a pointer.
fn idle_mark(mark: NonNull<usize>, kind: u8) -> usize {
    mark.as_ptr().addr() ^ 0x6B66_0002 ^ (usize::from(kind) << 8)
}

/// Makes a handle of `inner`, whatever the memory held.
#[inline(always)]
pub(crate) unsafe fn init<H: Handle>(handle: *mut H, inner: H::Inner) -> Result<(), Code> {
    let slot = slot(handle)?;
    // Field by field, since a whole slot would be put together on the stack first.
    unsafe {
        // The compiler then leaves out stores of zero.
        slot.write_bytes(0, 1);
        (&raw mut (*slot.as_ptr()).inner).write(inner);
        slot.cast().write(idle_mark(slot.cast(), H::KIND));
    }
    Ok(())
}

/// Refuses a handle that a call is using. It need not be initialised.
pub(crate) unsafe fn check_idle<H: Handle>(handle: *mut H) -> Result<(), Code> {
    let mark = slot(handle)?.cast::<usize>();
    if unsafe { mark.read_volatile() } == idle_mark(mark, H::KIND) | BUSY {
        return Err(Code::new(FK_ERR_BUSY));
    }
    Ok(())
}

/// One copy serves every kind of handle.
#[inline(never)]
unsafe fn enter(mark: *mut usize, kind: u8, alignment: usize) -> Result<(), Code> {
    let Some(mark) = NonNull::new(mark).filter(|_| mark.addr() & (alignment - 1) == 0) else {
        return Err(Code::BAD_POINTER);
    };
    let idle = idle_mark(mark, kind);
    match unsafe { mark.read_volatile() } ^ idle {
        0 => unsafe { mark.write_volatile(idle | BUSY) },
        BUSY => return Err(Code::new(FK_ERR_BUSY)),
        _ => return Err(Code::new(FK_ERR_NOT_INITIALIZED)),
    }
    Ok(())
}

/// Lends the value in `handle` to `work`, and refuses other calls on it meanwhile.
#[inline(always)]
pub(crate) unsafe fn with<H: Handle, T>(
    handle: *mut H,
    work: impl FnOnce(&mut H::Inner) -> Result<T, Code>,
) -> Result<T, Code> {
    let slot = handle.cast::<Slot<H::Inner>>();
    let mark = slot.cast::<usize>();
    // SAFETY: the mark shows that `init` wrote this slot and that nobody else has borrowed it.
    unsafe {
        enter(mark, H::KIND, align_of::<H>())?;
        let result = work(&mut (*slot).inner);
        mark.write_volatile(mark.read() & !BUSY);
        result
    }
}

/// The value in a handle that guards itself, for calls that may overlap.
#[cfg(feature = "queue")]
pub(crate) unsafe fn shared<'a, H: Handle>(handle: *mut H) -> Result<&'a H::Inner, Code> {
    let slot = slot(handle)?;
    let mark = slot.cast::<usize>();
    if unsafe { mark.read_volatile() } != idle_mark(mark, H::KIND) {
        return Err(Code::new(FK_ERR_NOT_INITIALIZED));
    }
    Ok(unsafe { &(*slot.as_ptr()).inner })
}

/// Makes later calls refuse the handle until it is initialised again.
#[cfg(any(feature = "forward", feature = "queue"))]
pub(crate) unsafe fn end<H: Handle>(handle: *mut H) {
    if let Ok(slot) = slot(handle) {
        unsafe { slot.cast::<usize>().write_volatile(0) };
    }
}

/// [`with`] as the whole of a C function.
#[inline(always)]
pub(crate) unsafe fn call<H: Handle>(
    handle: *mut H,
    work: impl FnOnce(&mut H::Inner) -> Result<(), Code>,
) -> c_int {
    code(|| unsafe { with(handle, work) })
}
