//! Packets: every sequence number arrives exactly once, whatever the size, and any bytes are safe.

mod exchange;
mod hostile;
mod round_trip;
#[path = "../format/second_codec.rs"]
mod second_codec;
mod second_reader;

use exchange::{Sent, receive, send, seq_after};
use flashkeep::Error;
use flashkeep::log::{ChannelState, GapCause, Log, Sample, Stamp};
use flashkeep::packet::{Builder, Decoder, MIN_SIZE, Packed, Place, pack};
use flashkeep_sim::{Profile, Rng, SimMedium, shared};

fn random_samples(rng: &mut Rng) -> Vec<Sample> {
    let count = if rng.one_in(20) {
        rng.index(257)
    } else {
        rng.index(4)
    };
    let stride = rng.pick(&[1, 255, 129]);
    let sample = |index: usize| {
        let value = if rng.one_in(4) {
            f32::from_bits(rng.next_u32())
        } else {
            rng.index(50) as f32 / 10.0
        };
        Sample::new((index * stride) as u8, value)
    };
    (0..count).map(sample).collect()
}

fn random_items(rng: &mut Rng, mut seq: u64, count: usize) -> Vec<Sent> {
    let mut time = rng.next_u64() as i64 >> rng.index(64);
    let item = |_| {
        time = time.wrapping_add(if rng.one_in(9) {
            rng.next_u64() as i64
        } else {
            1000
        });
        let stamp = Stamp {
            time,
            flagged: rng.one_in(9),
        };
        let item = match rng.index(8) {
            0 => {
                let cause = rng.pick(&[
                    GapCause::Overwritten,
                    GapCause::Damaged,
                    GapCause::Interrupted,
                ]);
                let entries = rng.pick(&[None, Some(0), Some(7), Some(u32::MAX)]);
                Sent::Gap(
                    seq + 1 + (rng.next_u64() >> (8 + rng.index(56))),
                    cause,
                    entries,
                )
            }
            1 | 2 => {
                let length = rng.index(600) >> rng.index(8);
                Sent::Blob(stamp, rng.byte(), rng.bytes(length))
            }
            _ => Sent::Group(stamp, random_samples(rng)),
        };
        seq = seq_after(seq, &item);
        item
    };
    (0..count).map(item).collect()
}

/// Decodes to the end and returns the number of items.
fn count_items(packet: &[u8]) -> Result<usize, Error> {
    let mut channels = [ChannelState::NEW; 64];
    let mut decoder = Decoder::new(packet, &mut channels)?;
    let mut count = 0;
    while decoder.next_item()?.is_some() {
        count += 1;
    }
    Ok(count)
}

#[test]
fn seeded_entries_and_gaps_arrive_exactly_once_at_any_size() {
    for seed in 0..150 {
        let mut rng = Rng::new(seed);
        let first_seq = rng.pick(&[1, 70_000, 1 << 63]);
        let items = random_items(&mut rng, first_seq, 40);
        let size = rng.pick(&[MIN_SIZE, 51, 140, 222, 2000]) + rng.index(2) * rng.index(20);
        let packets = send(first_seq, &items, size, 256);
        assert_eq!(receive(first_seq, &packets), items, "seed {seed}");
        assert_eq!(second_reader::read_all(&packets), items, "seed {seed}");
    }
}

#[test]
fn seeded_groups_come_back_through_both_readers() {
    for seed in 0..1500 {
        let mut rng = Rng::new(seed);
        let length = rng.index(1000);
        // Small bytes make regular series, which reach the quiet and trending states.
        let mask = rng.pick(&[0xFF, 0xFF, 0x1F, 0x09, 0x83]);
        let byte = |_| rng.byte() & if rng.one_in(30) { 0xFF } else { mask };
        round_trip::check(&(0..length).map(byte).collect::<Vec<u8>>());
    }
}

#[test]
fn the_second_reader_reads_the_recordings() {
    for set in shared::data_sets().unwrap_or_default() {
        let items = groups_of(set);
        let packets = send(1, &items, 4096, 8);
        assert_eq!(second_reader::read_all(&packets), items);
    }
}

fn groups_of(set: shared::DataSet) -> Vec<Sent> {
    let group = |(time, samples): (i64, _)| Sent::Group(time.into(), samples);
    set.rows.into_iter().map(group).collect()
}

#[test]
fn a_run_longer_than_its_count_byte_goes_on_in_the_same_packet() {
    let group = |n: i64| Sent::Group((n * 1000).into(), vec![Sample::new(0, 1.0)]);
    let items: Vec<Sent> = (0..300).map(group).collect();
    let packets = send(1, &items, 51, 256);
    assert_eq!((packets.len(), receive(1, &packets)), (1, items));
}

#[test]
fn changed_or_cut_packets_never_panic_or_loop() {
    let (mut refused, mut rng) = (0, Rng::new(1));
    for _ in 0..20 {
        for packet in send(9, &random_items(&mut rng, 9, 20), 51, 256) {
            for _ in 0..20 {
                let mut changed = packet.clone();
                for _ in 0..1 + rng.index(4) {
                    changed[rng.index(packet.len())] = rng.byte();
                }
                hostile::check(&changed);
                refused += usize::from(count_items(&changed).is_err());
            }
            let whole = count_items(&packet).unwrap();
            let cut = count_items(&packet[..rng.index(packet.len())]);
            assert!(cut.is_err() || cut.is_ok_and(|count| count < whole));
        }
    }
    assert!(refused > 1000);
}

#[test]
fn the_decoder_names_what_is_wrong() {
    assert_eq!(count_items(b""), Err(Error::Foreign));
    assert_eq!(count_items(b"{}"), Err(Error::Foreign));
    assert_eq!(count_items(&[0xF2, 1, 4, 1, 0, 0]), Err(Error::NewerFormat));
    assert_eq!(count_items(&[0xF1, 1, 4, 1, 0, 0]), Ok(1));
    assert_eq!(count_items(&[0xF1, 1, 4, 0, 0, 0]), Err(Error::Damaged));
    assert_eq!(count_items(&[0xF1, 1]), Err(Error::Damaged));
    let wide = Sent::Group(0.into(), (0..65).map(|n| Sample::new(n, 0.0)).collect());
    assert_eq!(
        count_items(&send(1, &[wide], 222, 256)[0]),
        Err(Error::TooManyChannels)
    );
}

#[test]
fn a_refused_item_leaves_the_packet_as_it_was() {
    let (mut buffer, mut channels) = ([0; 20], [ChannelState::NEW; 2]);
    let samples = [1, 2, 3, 3].map(|channel| Sample::new(channel, 1.0));
    let (stamp, start) = (Stamp::from(5), Place::at(1));
    let mut tiny = Builder::new(&mut buffer[..4], &mut channels, start);
    assert_eq!(tiny.group(stamp, &samples[..1]), Err(Error::BufferTooSmall));
    assert_eq!(tiny.blob(stamp, 0, b"x"), Err(Error::BufferTooSmall));
    assert_eq!(tiny.finish().length, 0);
    let mut beyond = Builder::new(&mut buffer, &mut channels, Place { seq: 1, offset: 1 });
    assert_eq!(beyond.blob(stamp, 0, b"x"), Err(Error::InvalidArgument));

    let mut builder = Builder::new(&mut buffer, &mut channels, start);
    assert_eq!(builder.group(stamp, &samples[..1]), Ok(true));
    assert_eq!(
        builder.group(stamp, &samples[..3]),
        Err(Error::TooManyChannels)
    );
    assert_eq!(
        builder.group(stamp, &samples[2..]),
        Err(Error::DuplicateChannel)
    );
    assert_eq!(
        builder.gap(2, GapCause::Damaged, None),
        Err(Error::InvalidArgument)
    );
    assert_eq!(
        builder.blob_with(stamp, 0, 1, |_, _| Err(Error::Io)),
        Err(Error::Io)
    );
    assert_eq!(builder.blob(stamp, 0, &[0; 30]), Ok(false));
    assert_eq!(builder.group(stamp, &samples[..1]), Ok(false));
    let Packed {
        length,
        next,
        entries,
        ..
    } = builder.finish();
    assert_eq!((next, entries), (Place::at(2), 1));
    let expected = [Sent::Group(stamp, samples[..1].to_vec())];
    assert_eq!(receive(1, &[buffer[..length].to_vec()]), expected);
}

/// The example in `docs/codec.md`.
#[test]
fn the_bytes_of_version_1_stay_as_they_are() {
    let group =
        |time: i64, a, b| Sent::Group(time.into(), vec![Sample::new(0, a), Sample::new(1, b)]);
    let items = [
        group(1_700_000_000_000, 21.3, 40.0),
        group(1_700_000_060_000, 21.4, 40.0),
        group(1_700_000_120_000, 21.4, 41.0),
        Sent::Gap(12, GapCause::Damaged, Some(2)),
        Sent::Blob(1_700_000_180_000.into(), 4, b"hi".to_vec()),
    ];
    let hex: String = send(7, &items, 51, 256)[0]
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect();
    assert_eq!(
        hex,
        "f1078280d095ffbc313a4d57850480ec60539004020103014004026869"
    );
}

#[test]
fn a_51_byte_packet_carries_15_groups_of_the_bme280_recording() {
    let Some(set) = shared::data_set("bme280") else {
        return;
    };
    let items = groups_of(set);
    for (size, least) in [(51, 15.0), (222, 100.0)] {
        let packets = send(100_000, &items, size, 256);
        assert_eq!(receive(100_000, &packets), items);
        let mean = items.len() as f64 / packets.len() as f64;
        println!("{size} bytes: {mean:.1} groups");
        assert!(mean >= least);
    }
}

fn drain(log: &mut Log<SimMedium>, mut place: Place, end_seq: u64) -> Vec<Vec<u8>> {
    let (mut reading, mut packing) = ([ChannelState::NEW; 256], [ChannelState::NEW; 256]);
    let (mut packets, mut buffer) = (Vec::new(), [0; 51]);
    loop {
        let packed = pack(log, &mut reading, &mut packing, place, end_seq, &mut buffer).unwrap();
        if packed.length == 0 {
            return packets;
        }
        packets.push(buffer[..packed.length].to_vec());
        place = packed.next;
    }
}

#[test]
fn pack_sends_a_wrapped_log_and_tells_what_was_overwritten() {
    let mut channels = [ChannelState::NEW; 256];
    let mut log = Log::new(
        SimMedium::new(Profile::Nrf52.geometry(16 * 1024)),
        &mut channels,
    );
    log.format().unwrap();
    assert!(drain(&mut log, Place::at(0), u64::MAX).is_empty());
    let mut items = random_items(&mut Rng::new(3), 1, 600);
    items.retain(|item| match item {
        Sent::Group(stamp, samples) => log.append(*stamp, samples).map(|_| true).unwrap(),
        Sent::Blob(stamp, tag, bytes) => {
            log.append_blob(*stamp, *tag, bytes).map(|_| true).unwrap()
        }
        Sent::Gap(..) => false,
    });
    let oldest = log.status().unwrap().first_seq;
    let kept = &items[oldest as usize - 1..];
    assert!(oldest > 1 && kept.len() > 50);

    let received = receive(1, &drain(&mut log, Place::at(1), u64::MAX));
    assert!(matches!(received[0], Sent::Gap(end, GapCause::Overwritten, _) if end == oldest));
    assert_eq!(received[1..], *kept);
    assert_eq!(
        receive(oldest, &drain(&mut log, Place::at(0), oldest + 20)),
        kept[..20]
    );
    let within_gap = receive(1, &drain(&mut log, Place::at(1), 3));
    assert!(
        matches!(within_gap[..], [Sent::Gap(3, ..)]),
        "{within_gap:?}"
    );
}
