//! Checked conversions of the pointers that C hands over.
//!
//! Each function is unsafe in the same way: a pointer that passes the check must be valid.

use core::ffi::c_void;
use core::hint::assert_unchecked;
use core::ptr::{NonNull, without_provenance};

use crate::error::Code;

/// Refuses a null or misaligned pointer.
#[inline(always)]
pub(crate) fn checked<T>(pointer: *const T) -> Result<NonNull<T>, Code> {
    match NonNull::new(pointer.cast_mut()) {
        Some(pointer) if pointer.is_aligned() => Ok(pointer),
        _ => Err(Code::BAD_POINTER),
    }
}

/// Refuses what cannot be an array. An empty one may be null.
#[inline(always)]
fn array<T>(start: *const T, count: usize) -> Result<NonNull<[T]>, Code> {
    // A negative length from C is too large.
    let most = const { isize::MAX as usize / size_of::<T>() };
    let (refusal, start) = check_array(start.cast(), count, align_of::<T>(), most);
    refusal?;
    // SAFETY: it has passed the check. Saying so spares each caller another.
    let start = unsafe {
        assert_unchecked(!start.is_null());
        NonNull::new_unchecked(start.cast_mut())
    };
    Ok(NonNull::slice_from_raw_parts(start.cast(), count))
}

/// One copy serves every type. It also gives an empty array a start that Rust accepts.
#[inline(never)]
fn check_array(
    start: *const u8,
    count: usize,
    alignment: usize,
    most: usize,
) -> (Result<(), Code>, *const u8) {
    if count == 0 {
        (Ok(()), without_provenance(alignment))
    } else if count > most {
        (Err(flashkeep::Error::InvalidArgument.into()), start)
    } else if start.is_null() || start.addr() & (alignment - 1) != 0 {
        (Err(Code::BAD_POINTER), start)
    } else {
        (Ok(()), start)
    }
}

/// One structure to read.
#[inline(always)]
pub(crate) unsafe fn input<'a, T>(pointer: *const T) -> Result<&'a T, Code> {
    Ok(unsafe { checked(pointer)?.as_ref() })
}

/// An array to read.
#[inline(always)]
pub(crate) unsafe fn slice<'a, T>(start: *const T, count: usize) -> Result<&'a [T], Code> {
    Ok(unsafe { array(start, count)?.as_ref() })
}

/// An array to write, of a type for which any bytes will do.
#[inline(always)]
pub(crate) unsafe fn slice_mut<'a, T>(start: *mut T, count: usize) -> Result<&'a mut [T], Code> {
    Ok(unsafe { array(start, count)?.as_mut() })
}

/// Bytes to read.
#[inline(always)]
pub(crate) unsafe fn bytes<'a>(start: *const c_void, length: usize) -> Result<&'a [u8], Code> {
    unsafe { slice(start.cast(), length) }
}

/// Bytes to write.
#[inline(always)]
pub(crate) unsafe fn bytes_mut<'a>(
    start: *mut c_void,
    length: usize,
) -> Result<&'a mut [u8], Code> {
    unsafe { slice_mut(start.cast(), length) }
}

/// Refuses reserved bytes that are in use.
pub(crate) fn all_zero(reserved: &[u8]) -> Result<(), Code> {
    match reserved.iter().all(|&byte| byte == 0) {
        true => Ok(()),
        false => Err(flashkeep::Error::InvalidArgument.into()),
    }
}

/// An array of the opaque C type `C` that the engine is to use as one of `T`.
///
/// Checking and filling are two steps, so that a refused call leaves the array as it was.
pub(crate) struct Storage<T>(NonNull<[T]>);

impl<T: Copy> Storage<T> {
    #[inline(always)]
    pub(crate) unsafe fn new<C>(start: *mut C, count: usize) -> Result<Self, Code> {
        const { assert!(size_of::<T>() <= size_of::<C>() && align_of::<T>() <= align_of::<C>()) };
        let start = array(start, count)?.cast();
        Ok(Self(NonNull::slice_from_raw_parts(start, count)))
    }

    pub(crate) fn fill(mut self, value: T) -> &'static mut [T] {
        // SAFETY: `new` was promised the array, and each element is written before it is lent.
        unsafe {
            for index in 0..self.0.len() {
                self.0.cast::<T>().add(index).write(value);
            }
            self.0.as_mut()
        }
    }
}

/// Where a result goes. Make it before the work, so that a bad pointer changes nothing.
pub(crate) struct Output<T>(Option<NonNull<T>>);

impl<T> Output<T> {
    #[inline(always)]
    pub(crate) unsafe fn required(pointer: *mut T) -> Result<Self, Code> {
        Ok(Self(Some(checked(pointer)?)))
    }

    /// Null means that the caller does not want the result.
    #[inline(always)]
    pub(crate) unsafe fn optional(pointer: *mut T) -> Result<Self, Code> {
        if pointer.is_null() {
            Ok(Self(None))
        } else {
            unsafe { Self::required(pointer) }
        }
    }

    /// Returns `Ok`, so that it can end a call.
    #[inline(always)]
    pub(crate) fn set(self, value: T) -> Result<(), Code> {
        if let Some(pointer) = self.0 {
            // SAFETY: the constructor was promised that the pointer is valid.
            unsafe { pointer.write(value) };
        }
        Ok(())
    }
}
