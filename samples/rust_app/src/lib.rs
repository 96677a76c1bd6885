//! The engine as an ordinary crate. The `zephyr` crate supplies the panic handler, and the critical
//! section that flashkeep's queue takes.

#![no_std]

mod partition;

use flashkeep::Error;
use flashkeep::log::{ChannelState, Item, Log, Reader, Sample, Selection};
use flashkeep::queue::{Operation, Queue, Request, Retries, SAMPLE_SIZE, Slot};
use zephyr::printkln;

use partition::Partition;

const TEMPERATURE: u8 = 0;
const GENERATED_READINGS: [f32; 3] = [21.5, 21.75, 22.0];
const PERIOD_MS: i64 = 60_000;

#[unsafe(no_mangle)]
extern "C" fn rust_main() {
    match store_readings().and_then(|()| print_latest()) {
        Ok(()) => printkln!("done"),
        Err(error) => printkln!("error: {}", error),
    }
}

fn store_readings() -> Result<(), Error> {
    let mut channels = [ChannelState::NEW; 1];
    let mut log = Log::new(Partition::storage(), &mut channels);
    match log.mount_or_format() {
        // QEMU's flash starts as zeros, which could be somebody's data on a real chip.
        Err(Error::Foreign) if zephyr::kconfig::CONFIG_BOARD.starts_with("qemu") => log.format()?,
        mounted => mounted?,
    }

    let mut slots = [Slot::NEW; GENERATED_READINGS.len()];
    let mut bytes = [0; GENERATED_READINGS.len() * SAMPLE_SIZE];
    let queue: Queue = Queue::new();
    queue.attach(&mut slots, &mut bytes)?;

    let mut time = log.status()?.last_time.unwrap_or(0);
    for value in GENERATED_READINGS {
        time += PERIOD_MS;
        let request = Request {
            store: 0,
            operation: Operation::Append { time },
            listener: None,
        };
        queue.submit_samples(request, &[Sample::new(TEMPERATURE, value)])?;
    }

    let mut room = [Sample::new(TEMPERATURE, 0.0)];
    let mut written = Ok(0);
    while queue.run_next(|job| {
        written = job.write_log(&mut log, &mut room, Retries::NONE);
        written
    }) {
        written?;
    }
    Ok(())
}

/// Mounts afresh, so that all it prints comes from the flash.
fn print_latest() -> Result<(), Error> {
    let mut channels = [ChannelState::NEW; 1];
    let mut log = Log::new(Partition::storage(), &mut channels);
    log.mount()?;

    let mut selection = Selection::ALL;
    selection.latest = Some(GENERATED_READINGS.len() as u32);
    let mut channels = [ChannelState::NEW; 1];
    let mut reader = Reader::new(&mut channels, selection);
    while let Some(item) = reader.next(&mut log)? {
        if let Item::Entry(entry) = item {
            for sample in reader.samples() {
                printkln!("seq {} at {} ms: {}", entry.seq, entry.time, sample.value);
            }
        }
    }
    Ok(())
}
