//! `info --json`

use serde_json::{Value, json};

use super::{DayTally, Info, LogInfo, Settings, date};
use crate::image::layout::profile_of;
use crate::image::locate::{Place, noun};
use crate::names::{address, split_label};
use crate::output::Float;
use crate::time::iso;

pub fn describe(info: &Info) -> Value {
    let store = |place: &Place| json!({ "kind": noun(place.kind), "address": place.start, "size": place.geometry.size });
    json!({
        "stores": info.stores.iter().map(store).collect::<Value>(),
        "records": info.settings.as_ref().map(settings),
        "log": info.log.as_ref().map(log),
    })
}

fn geometry(place: &Place) -> Value {
    let geometry = place.geometry;
    json!({
        "device": profile_of(&geometry).map(|profile| profile.name()),
        "address": place.start,
        "size": geometry.size,
        "blocks": geometry.blocks(),
        "block_size": geometry.block_size,
        "write_unit": geometry.write_unit,
        "page_size": geometry.page_size,
        "blank": geometry.blank,
        "needs_erase": geometry.needs_erase,
    })
}

fn settings(settings: &Settings) -> Value {
    let status = &settings.status;
    json!({
        "geometry": geometry(&settings.place),
        "records": status.records,
        "live_bytes": status.live_bytes,
        "capacity_bytes": status.capacity_bytes,
        "damaged": status.damaged,
        "identity": settings.identity().into_iter().collect::<Value>(),
    })
}

fn log(log: &LogInfo) -> Value {
    let (status, tally, statistics) = (&log.status, &log.tally, &log.statistics);
    let day = |(&day, tally): (&i32, &DayTally)| json!({ "day": date(day), "entries": tally.entries, "pushed": tally.pushed });
    let cursors = log
        .cursors
        .iter()
        .map(|(id, seq)| json!({ "id": id, "next_seq": seq }));
    json!({
        "geometry": geometry(&log.place),
        "first_seq": status.first_seq,
        "next_seq": status.next_seq,
        "entries": tally.entries(),
        "groups": tally.groups,
        "blobs": tally.blobs,
        "flagged": tally.flagged,
        "measurements": tally.measurements(),
        "losses": log.losses,
        "first_time": tally.span.map(|span| iso(span.0).to_string()),
        "last_time": tally.span.map(|span| iso(span.1).to_string()),
        "used_bytes": status.used_bytes,
        "used_blocks": status.used_blocks,
        "bytes_per_measurement": log.bytes_per_measurement(),
        "channels": channels(log),
        "days": log.days.iter().map(day).collect::<Value>(),
        "backlog": {
            "entries": statistics.backlog_entries,
            "bytes": statistics.backlog_bytes,
            "bytes_per_day": statistics.bytes_per_day,
            "days_left": statistics.days_left,
            "cursors": cursors.collect::<Value>(),
        },
        "wear": {
            "blocks_opened": status.blocks_opened,
            "cycles_per_block": log.cycles_per_block(),
            "bad_blocks": log.health.map(|health| health.bad_blocks),
            "boots": log.health.map(|health| health.boots),
            "first_day": log.health.and_then(|health| health.first_day).map(date),
        },
        "block_map": log.map.0.iter().collect::<String>(),
    })
}

fn channels(log: &LogInfo) -> Value {
    // Widening an f32 would add digits that were never measured.
    let number = |value| Float(value).to_string().parse::<f64>().ok();
    let channels = log.tally.channels.iter().map(|tally| {
        let label = log.names.label(tally.channel);
        let (name, unit) = split_label(&label);
        json!({
            "address": address(tally.channel),
            "name": name,
            "unit": unit,
            "count": tally.count,
            "min": number(tally.min),
            "max": number(tally.max),
            "last": number(tally.last),
        })
    });
    channels.collect()
}
