//! The counts behind `--io-stats`.

use std::io::{self, Write};

use flashkeep_sim::Counters;

/// What the store that a command works on asked of the simulated device.
#[derive(Default)]
pub struct Meter {
    pub mount: Counters,
    pub work: Counters,
}

impl Meter {
    pub fn report(&self) {
        let (mount, work) = (json(&self.mount), json(&self.work));
        let _ = writeln!(io::stderr(), r#"{{"mount":{mount},"work":{work}}}"#);
    }
}

fn json(counters: &Counters) -> serde_json::Value {
    serde_json::json!({
        "reads": counters.reads,
        "read_bytes": counters.read_bytes,
        "programs": counters.programs,
        "program_bytes": counters.program_bytes,
        "erases": counters.erases,
    })
}
