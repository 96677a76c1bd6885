//! Why a command stopped, and the exit status that goes with it.

use std::fmt::{self, Display};
use std::io;
use std::process::ExitCode;

use crate::output;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// A file or an image has a problem.
    Data(String),
    /// The arguments make no sense, whatever the files hold.
    Usage(String),
    /// Whoever read standard output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn report(self) -> ExitCode {
        let status = match self {
            Self::Data(_) => 1,
            Self::Usage(_) => 2,
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        output::diagnose("error", self);
        ExitCode::from(status)
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Data(message) | Self::Usage(message) => message,
            Self::ClosedPipe => "standard output is closed",
        })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::data(error),
        }
    }
}

impl From<flashkeep::Error> for Failure {
    fn from(error: flashkeep::Error) -> Self {
        Self::data(error)
    }
}

/// Says what an error is about: a path, a line, a key.
pub trait About<T> {
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> About<T> for std::result::Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| match error.into() {
            Failure::Data(message) => Failure::Data(format!("{subject}: {message}")),
            other => other,
        })
    }
}
