//! The queue, with real stores behind it.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use critical_section::RawRestoreState;
use flashkeep::Error;
use flashkeep::forward::{Config, Logger};
use flashkeep::log::{ChannelState, GapCause, Item, Log, Reader, Sample, Selection};
use flashkeep::queue::{Listener, Operation, Queue, Request, Retries, Slot};
use flashkeep::records::Records;
use flashkeep_sim::{Faults, Profile, Rng, SimMedium};

/// The crate's own implementation for `std` cannot share a build with that of the C ABI.
struct SpinLock;

static LOCKED: AtomicBool = AtomicBool::new(false);

critical_section::set_impl!(SpinLock);

// SAFETY: the flag lets one thread in at a time, and orders its accesses after the last one's.
unsafe impl critical_section::Impl for SpinLock {
    unsafe fn acquire() -> RawRestoreState {
        while LOCKED.swap(true, Ordering::Acquire) {
            std::thread::yield_now();
        }
        RawRestoreState::default()
    }

    unsafe fn release(_: RawRestoreState) {
        LOCKED.store(false, Ordering::Release);
    }
}

type Heard = Mutex<Vec<(u32, Result<u64, Error>)>>;

#[derive(Clone, Copy)]
struct Ear(&'static Heard, u32);

impl Listener for Ear {
    type Error = Error;

    fn notify(self, result: Result<u64, Error>) {
        self.0.lock().unwrap().push((self.1, result));
    }
}

struct Bench {
    queue: Queue<'static, Ear>,
    heard: &'static Heard,
}

impl Bench {
    /// Each slot holds 16 bytes.
    fn new(slots: usize) -> Self {
        let (queue, bytes) = (Queue::new(), vec![0; slots * 16].leak());
        let slots = Vec::from_iter((0..slots).map(|_| Slot::NEW)).leak();
        queue.attach(slots, bytes).unwrap();
        let heard = Box::leak(Box::default());
        Self { queue, heard }
    }

    fn request(&self, tag: u32, operation: Operation) -> Request<Ear> {
        Request {
            store: 0,
            operation,
            listener: Some(Ear(self.heard, tag)),
        }
    }

    fn save(&self, tag: u32, key: u32, value: &[u8]) -> Result<(), Error> {
        self.queue.submit(self.request(tag, save(key)), value)
    }

    fn append(&self, time: i64) {
        let request = self.request(0, Operation::Append { time });
        self.queue
            .submit_samples(request, &[Sample::new(3, time as f32)])
            .unwrap();
    }

    fn drain(&self, records: &mut Records<'_, SimMedium>) {
        while self
            .queue
            .run_next(|job| job.write_records(records, THRICE))
        {}
    }

    fn take_heard(&self) -> Vec<(u32, Result<u64, Error>)> {
        std::mem::take(&mut self.heard.lock().unwrap())
    }
}

const THRICE: Retries = Retries {
    limit: 3,
    pause: &|_| {},
};

fn save(key: u32) -> Operation {
    Operation::Save {
        key,
        protected: false,
    }
}

fn medium(profile: Profile, size: u32) -> SimMedium {
    let mut medium = SimMedium::new(profile.geometry(size));
    medium.set_faults(Faults::all(profile.has_ecc()));
    medium
}

fn records(profile: Profile) -> Records<'static, SimMedium> {
    let mut records = Records::new(medium(profile, 8192), &mut []);
    records.format().unwrap();
    records
}

fn channels() -> &'static mut [ChannelState] {
    vec![ChannelState::NEW; 2].leak()
}

fn log(profile: Profile) -> Log<'static, SimMedium> {
    let mut log = Log::new(medium(profile, 256 << 10), channels());
    log.format().unwrap();
    log
}

fn value(records: &mut Records<'_, SimMedium>, key: u32) -> Result<Vec<u8>, Error> {
    let mut bytes = [0; 16];
    let length = records.get(key, &mut bytes)?.length;
    Ok(bytes[..length as usize].into())
}

#[test]
fn requests_run_in_order_and_each_is_heard_once() {
    let (bench, mut records) = (Bench::new(4), records(Profile::Nrf52));
    bench.save(1, 7, b"old").unwrap();
    for tag in [2, 3] {
        bench
            .queue
            .submit(bench.request(tag, Operation::Delete { key: 7 }), &[])
            .unwrap();
    }
    bench.save(4, 7, b"new").unwrap();
    let ticket = bench.queue.ticket();
    assert!(!bench.queue.is_done(ticket));
    assert_eq!(value(&mut records, 7), Err(Error::NotFound));

    bench.drain(&mut records);
    assert!(bench.queue.is_done(ticket));
    assert_eq!(
        bench.take_heard(),
        [
            (1, Ok(0)),
            (2, Ok(0)),
            (3, Err(Error::NotFound)),
            (4, Ok(0))
        ]
    );
    assert_eq!(value(&mut records, 7).unwrap(), b"new");
}

#[test]
fn a_full_queue_refuses_at_once_and_announces_room_once() {
    let (bench, mut records) = (Bench::new(2), records(Profile::Nrf52));
    bench.queue.set_room_listener(Some(Ear(bench.heard, 99)));
    assert_eq!(bench.save(0, 0, &[0; 17]), Err(Error::TooLarge));
    bench.save(1, 1, &[0; 16]).unwrap();
    bench.save(2, 2, &[]).unwrap();
    assert_eq!(bench.save(3, 3, &[]), Err(Error::QueueFull));
    bench.drain(&mut records);
    assert_eq!(bench.take_heard(), [(1, Ok(0)), (99, Ok(0)), (2, Ok(0))]);
}

#[test]
fn a_reservation_holds_nothing_up_and_is_released_by_a_drop() {
    let (bench, mut records) = (Bench::new(3), records(Profile::Br24g1m));
    bench.queue.set_room_listener(Some(Ear(bench.heard, 99)));
    let (mut kept, dropped) = (
        bench.queue.reserve(5).unwrap(),
        bench.queue.reserve(1).unwrap(),
    );
    bench.save(1, 7, b"first").unwrap();
    assert_eq!(bench.queue.reserve(0).err(), Some(Error::QueueFull));
    drop(dropped);
    bench.drain(&mut records);
    kept.bytes().copy_from_slice(b"later");
    kept.commit(bench.request(2, save(7)));
    bench.drain(&mut records);
    assert_eq!(bench.take_heard(), [(99, Ok(0)), (1, Ok(0)), (2, Ok(0))]);
    assert_eq!(value(&mut records, 7).unwrap(), b"later");
}

#[test]
fn threads_keep_their_own_order() {
    let (bench, mut seen) = (&Bench::new(3), Vec::new());
    std::thread::scope(|scope| {
        for thread in 0..3 {
            scope.spawn(move || {
                for step in 0..200u8 {
                    while bench.save(0, 0, &[thread, step]).is_err() {
                        std::thread::yield_now();
                    }
                }
            });
        }
        while seen.len() < 600 {
            let ran = bench.queue.run_next(|job| {
                seen.push(job.value().to_vec());
                Ok(0)
            });
            if !ran {
                std::thread::yield_now();
            }
        }
    });
    for thread in 0..3 {
        assert!(
            seen.iter()
                .filter(|it| it[0] == thread)
                .map(|it| it[1])
                .eq(0..200)
        );
    }
    assert_eq!(bench.take_heard().len(), 600);
}

#[test]
fn retries_are_bounded() {
    let (bench, mut records, pauses) = (Bench::new(1), records(Profile::Br24g1m), Cell::new(0));
    records.medium_mut().set_missing_chip(Some(0));
    bench.save(1, 7, b"x").unwrap();
    let pause = &|attempt| assert_eq!(pauses.replace(attempt), attempt - 1);
    bench
        .queue
        .run_next(|job| job.write_records(&mut records, Retries { limit: 5, pause }));
    assert_eq!(
        (bench.take_heard(), pauses.get()),
        (vec![(1, Err(Error::Io))], 5)
    );
}

#[test]
fn a_retried_save_or_delete_is_durable() {
    for (profile, seed) in Profile::ALL.into_iter().zip(0..) {
        let (bench, mut records, mut rng) = (Bench::new(1), records(profile), Rng::new(seed));
        for step in 0..600u32 {
            let expected = (step % 3 != 2).then_some(step.to_le_bytes().to_vec());
            let operation = if expected.is_some() {
                save(7)
            } else {
                Operation::Delete { key: 7 }
            };
            bench
                .queue
                .submit(bench.request(0, operation), &step.to_le_bytes())
                .unwrap();
            records
                .medium_mut()
                .fail_write_after(rng.below(2), rng.next_u64());
            bench.drain(&mut records);
            assert_eq!(bench.take_heard(), [(0, Ok(0))], "{profile} {step}");
            records.medium_mut().power_on();
            records.mount().unwrap();
            assert_eq!(value(&mut records, 7).ok(), expected, "{profile} {step}");
        }
    }
}

#[test]
fn a_retried_append_is_stored_exactly_once() {
    for (profile, seed) in Profile::ALL.into_iter().cycle().zip(0..20) {
        let (bench, mut log, mut rng) = (Bench::new(1), log(profile), Rng::new(seed));
        let (mut records, mut logger) =
            (records(profile), Logger::new(Config::DEFAULT, channels()));
        let (room, mut stored) = (&mut [Sample::default()], Vec::new());
        for time in 0..300 {
            bench.append(time);
            log.medium_mut()
                .fail_write_after(rng.below(3), rng.next_u64());
            bench.queue.run_next(|job| match seed < 10 {
                true => job.write_log(&mut log, room, THRICE),
                false => job.write_logger(&mut logger, &mut log, &mut records, room, THRICE),
            });
            stored.push((bench.take_heard()[0].1.unwrap(), time));
            log.medium_mut().power_on();
            if rng.one_in(5) {
                log.mount().unwrap();
            }
        }
        let (mut reader, mut found) = (Reader::new(channels(), Selection::ALL), Vec::new());
        while let Some(item) = reader.next(&mut log).unwrap() {
            match item {
                Item::Entry(entry) => {
                    assert!(reader.samples().eq([Sample::new(3, entry.time as f32)]));
                    found.push((entry.seq, entry.time));
                }
                Item::Gap(gap) => assert_eq!(gap.cause, GapCause::Interrupted, "{profile} {seed}"),
            }
        }
        assert_eq!(found, stored, "{profile} {seed}");
    }
}

#[test]
fn a_queued_append_obeys_the_clock_guard() {
    let (bench, mut log, mut records) = (Bench::new(2), log(Profile::Rram), records(Profile::Rram));
    let (mut logger, room) = (
        Logger::new(Config::DEFAULT, channels()),
        &mut [Sample::default()],
    );
    bench.append(5);
    bench.append(4);
    while bench
        .queue
        .run_next(|job| job.write_logger(&mut logger, &mut log, &mut records, room, THRICE))
    {}
    assert_eq!(
        bench.take_heard(),
        [(0, Ok(1)), (0, Err(Error::ClockBackwards))]
    );
}
