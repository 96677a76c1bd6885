//! Results go to standard output; notes, warnings and progress to standard error.

pub mod escape;
mod numbers;
pub mod printer;

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub use numbers::{Count, Float, Size};

/// Buffered standard output. Flush it, so that a full disk is noticed.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Says how the input was understood.
pub fn note(message: impl Display) {
    diagnose("note", message);
}

/// Says that something was lost, left out or changed.
pub fn warn(message: impl Display) {
    diagnose("warning", message);
}

pub fn diagnose(level: &str, message: impl Display) {
    let message = message.to_string();
    let lines: Vec<_> = message.lines().map(escape::terminal).collect();
    // There is nobody to tell if standard error is closed.
    let _ = writeln!(io::stderr(), "{level}: {}", lines.join("\n  "));
}

/// A bar that is drawn only on a terminal, and goes when it is dropped.
pub fn progress(label: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:40}] {percent}% {eta} {msg}")
        .expect("the template is valid")
        .progress_chars("=> ");
    ProgressBar::new(length)
        .with_style(style)
        .with_prefix(label)
        .with_finish(ProgressFinish::AndClear)
}
