//! A scratch folder to run the tool in, and what a run gave.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use flashkeep::log::{ChannelState, Log};
use flashkeep::records::Records;
use flashkeep_sim::{Profile, SimMedium};
use tempfile::TempDir;

/// Where the log starts in an image of a `br24g1m`, and the size of its blocks.
pub const LOG_START: usize = 4096;
pub const BLOCK: usize = 1024;
/// 2025-03-01T00:00:00Z in seconds.
pub const MARCH: i64 = 1_740_787_200;

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A desk with an empty `node.img` of a 32 KiB EEPROM.
    pub fn with_image() -> Self {
        let desk = Self::new();
        desk.run("format node.img --device br24g1m --size 32K").ok();
        desk
    }

    /// A desk whose `node.img` holds a CSV file.
    pub fn with_rows(csv: &str) -> Self {
        let desk = Self::with_image();
        desk.append(csv, "").ok();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn command<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flashkeep"));
        command.args(arguments).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs the tool with arguments that hold no spaces.
    pub fn run(&self, line: &str) -> Run {
        self.pipe(line, b"")
    }

    pub fn run_args(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments.iter().copied()), b"")
    }

    pub fn pipe(&self, line: &str, input: &[u8]) -> Run {
        Run::of(&mut self.command(line.split_whitespace()), input)
    }

    pub fn append(&self, csv: impl AsRef<[u8]>, flags: &str) -> Run {
        self.write("in.csv", csv);
        self.run(&format!("append node.img in.csv {flags}"))
    }

    pub fn export(&self, flags: &str) -> String {
        self.run(&format!("export node.img {flags}")).ok().out
    }

    /// Works on the log of the `node.img` of [`Self::with_image`], as firmware would.
    pub fn on_node<T>(&self, work: impl FnOnce(&mut Log<SimMedium>) -> T) -> T {
        self.on_node_with_records(|log, _| work(log))
    }

    pub fn on_node_with_records<T>(
        &self,
        work: impl FnOnce(&mut Log<SimMedium>, &mut Records<SimMedium>) -> T,
    ) -> T {
        let image = self.read("node.img");
        let medium = |bytes: &[u8]| {
            SimMedium::from_bytes(Profile::Br24g1m.geometry(bytes.len() as u32), bytes.into())
        };
        let mut channels = [ChannelState::NEW; 256];
        let mut log = Log::new(medium(&image[LOG_START..]), &mut channels);
        let mut records = Records::new(medium(&image[..LOG_START]), &mut []);
        log.mount().and(records.mount()).unwrap();
        let result = work(&mut log, &mut records);
        self.write(
            "node.img",
            [records.medium_mut().bytes(), log.medium_mut().bytes()].concat(),
        );
        result
    }
}

#[derive(Debug)]
#[must_use]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        // The tool may refuse its arguments before it reads.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        Self {
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn ok(self) -> Checked {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Checked {
        assert_eq!(self.status, Some(status), "{}", self.err);
        Checked {
            out: self.out,
            err: self.err,
        }
    }
}

/// A run whose exit status was as expected.
pub struct Checked {
    pub out: String,
    pub err: String,
}

impl Checked {
    /// Standard error has each of these.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        assert_has(&self.err, phrases);
        self
    }

    /// Standard output has each of these.
    #[track_caller]
    pub fn prints(self, phrases: &[&str]) -> Self {
        assert_has(&self.out, phrases);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
fn assert_has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

/// A clean file with a row a minute from [`MARCH`], as `export --time unix` prints it.
pub fn readings(rows: std::ops::Range<i64>) -> String {
    let row = |row: i64| {
        let (time, temperature) = (MARCH + 60 * row, (2000 + row * 37 % 500) as f32 / 100.0);
        format!("{time},{temperature},{}\n", 400 + row)
    };
    rows.map(row)
        .fold("time,t,co2\n".into(), |all, row| all + &row)
}
