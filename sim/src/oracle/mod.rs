//! What a store must hold, judged from its public calls alone. The torture and the search share it.

mod ledger;
mod model;
mod reading;
mod written;

pub(crate) use ledger::Ledger;
pub(crate) use model::{KEYS, Map, Model, Operation, Value, read_map};
pub(crate) use reading::Reading;
pub(crate) use written::{Body, CHANNELS, Written, commit};

/// A broken guarantee, in words.
pub(crate) type Verdict<T = ()> = Result<T, String>;

/// Returns a broken guarantee unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
pub(crate) use ensure;

pub(crate) fn panic_text(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    format!(
        "panic: {}",
        text.or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message")
    )
}
