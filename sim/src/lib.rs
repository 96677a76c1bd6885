//! Simulated EEPROM and flash that count operations, enforce the chip's rules and fail on demand.
//!
//! ```
//! use flashkeep::medium::Medium;
//! use flashkeep_sim::{Profile, SimMedium};
//!
//! let mut flash = SimMedium::new(Profile::Nrf52.geometry(16 << 10));
//! flash.cut_after(1, 42);
//! assert!(flash.program(0, b"kept").is_ok());
//! assert!(flash.program(4, b"torn").is_err());
//! flash.power_on();
//! assert_eq!(&flash.bytes()[..4], b"kept");
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod medium;
mod near_miss;
mod oracle;
mod profile;
mod rng;
pub mod search;
#[doc(hidden)]
pub mod shared;
pub mod torture;

pub use medium::{Counters, Faults, SimMedium, Worn};
pub use profile::{Profile, UnknownProfile};
pub use rng::Rng;
