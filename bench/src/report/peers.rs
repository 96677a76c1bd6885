//! Tables with a row for each store.

use super::Report;
use crate::chip::{KIB, Tally};
use crate::quoted;
use crate::stores::Store;
use crate::table::{Table, number, programs, reads, size, whole};
use crate::workloads::{log, map};

const WRITE_COLUMNS: [&str; 5] = [
    "Programs",
    "Reads",
    "Erases in 1,000",
    "Most worn",
    "Worst call",
];
const WAKE_COLUMNS: [&str; 2] = ["Wake: reads", "Wake: programs"];

fn write_cells(call: &Tally, wear_spread: f64) -> [String; 5] {
    let (mean, worst) = (call.mean(), call.worst);
    let worst = format!("{} / {}", whole(worst.erases), whole(worst.program_bytes));
    [
        programs(mean),
        reads(mean),
        number(mean.erases * 1000.0),
        number(wear_spread),
        worst,
    ]
}

fn wake_cells(wake: &Tally) -> [String; 2] {
    [reads(wake.mean()), programs(wake.mean())]
}

fn time_table(title: &str, write: &str, read: &str) -> Table {
    let worst = format!("Worst {}", write.to_lowercase());
    Table::new(
        format!("{title}: modelled milliseconds"),
        &["Store", write, &worst, "Mount", read, "Wake"],
    )
}

fn time_cells(write: &Tally, mount: &Tally, read: &Tally, wake: &Tally) -> [String; 5] {
    [
        write.mean(),
        write.worst,
        mount.mean(),
        read.mean(),
        wake.mean(),
    ]
    .map(|cost| number(cost.milliseconds))
}

impl Report {
    pub(super) fn log(&self, plan: log::Plan, quote: bool) -> Vec<Table> {
        let title = format!("Log on {}", size(plan.geometry.size));
        let header = [
            &["Store", "Groups kept", "Bytes a measurement"][..],
            &WRITE_COLUMNS,
        ]
        .concat();
        let mut writing = Table::new(format!("{title}: an append"), &header);
        let header = [
            &["Store", "Mount", "Worst mount", "Seek"][..],
            &WAKE_COLUMNS,
        ]
        .concat();
        let mut reading = Table::new(format!("{title}: mount and seek"), &header);
        let mut time = time_table(&title, "Append", "Seek");
        for &store in &self.stores {
            let mut runs = vec![(store.to_string(), &self.generated)];
            if store == Store::Flashkeep {
                runs.push((format!("{store}, {}", self.random.name), &self.random));
            }
            for (name, data) in runs {
                let it = log::run(store, data, plan);
                // Wear shows only after several laps.
                let spread = if plan.starts_full {
                    f64::NAN
                } else {
                    it.wear_spread
                };
                let room = [whole(it.kept as f64), number(it.bytes_per_measurement)];
                writing.row(
                    &name,
                    room.into_iter().chain(write_cells(&it.commit, spread)),
                );
                let cells = [it.mount.mean(), it.mount.worst, it.seek.mean()].map(reads);
                reading.row(&name, cells.into_iter().chain(wake_cells(&it.wake)));
                time.row(name, time_cells(&it.commit, &it.mount, &it.seek, &it.wake));
            }
        }
        if quote {
            quoted::add(&mut writing, quoted::LOG_WRITES);
            quoted::add(&mut reading, quoted::LOG_READS);
        }
        vec![writing, reading, time]
    }

    pub(super) fn kv(&self, plan: map::Plan, quote: bool) -> Vec<Table> {
        let title = format!("{} keys on {}", plan.keys, size(plan.size));
        let mut writing = Table::new(
            format!("{title}: an update"),
            &[&["Store"][..], &WRITE_COLUMNS].concat(),
        );
        let header = [
            &["Store", "Mount", "Worst mount", "First get", "Get"][..],
            &WAKE_COLUMNS,
        ]
        .concat();
        let mut reading = Table::new(format!("{title}: mount and get"), &header);
        let mut time = time_table(&title, "Update", "Get");
        for &store in &self.stores {
            let (mut name, mut plan) = (store.to_string(), plan);
            // ekv keeps more than 32 KiB free for its compaction.
            if store == Store::Ekv && plan.size < 128 * KIB {
                plan.size = 128 * KIB;
                name = format!("{store} (needs more: {})", size(plan.size));
            }
            let it = map::run(store, plan);
            writing.row(&name, write_cells(&it.update, it.wear_spread));
            let cells = [
                it.mount.mean(),
                it.mount.worst,
                it.first_get.mean(),
                it.get.mean(),
            ]
            .map(reads);
            reading.row(&name, cells.into_iter().chain(wake_cells(&it.wake)));
            time.row(name, time_cells(&it.update, &it.mount, &it.get, &it.wake));
        }
        if quote {
            quoted::add(&mut writing, quoted::MAP_WRITES);
            quoted::add(&mut reading, quoted::MAP_READS);
        }
        vec![writing, reading, time]
    }
}
