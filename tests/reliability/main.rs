//! The guarantees under power cuts, damage and hostile images. See `docs/reliability.md`.

mod bad_runs;
mod brown_out;
mod corrections;
mod damage;
mod doubtful_ends;
mod edges;
mod failing_chips;
mod field_log;
mod field_records;
mod hostile;
mod hostile_images;
mod mount_results;
mod numbers;
mod recovery;
mod roll_back;
mod support;
mod torture;
mod unfinished_writes;
mod wavering;
