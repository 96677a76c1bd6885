//! Tables of flashkeep's log, with a row for each device.

use flashkeep_sim::Profile;

use super::{BATCH, Report, batch_name};
use crate::chip::{Cost, KIB, MIB, Tally};
use crate::stores::Store;
use crate::table::{NONE, Table, number, programs, reads, size};
use crate::workloads::{alone, log};

impl Report {
    pub(super) fn devices(&self) -> Vec<Table> {
        let header = [
            "Device, groups",
            "Programs a commit",
            "Worst mount",
            "Seek by time",
            "Seek by number",
        ];
        let mut table = Table::new("A full log: the highest figure of any recording", &header);
        let header = [
            "Device",
            "Programs an append",
            "Worst one-hour query",
            "Modelled ms: append",
            "Modelled ms: wake",
        ];
        let mut generated = Table::new("A full log: generated readings", &header);
        let devices = [(Profile::Br24g1m, 512 * KIB), (Profile::Nrf52, MIB)];
        let runs = |(profile, bytes)| {
            [
                (profile, bytes, 1),
                (profile, bytes, BATCH),
                (profile, 10 * bytes, 1),
            ]
        };
        for (profile, bytes, batch) in devices.into_iter().flat_map(runs) {
            let geometry = profile.geometry(bytes);
            let plan = log::Plan {
                batch,
                commits: 20_000 / batch,
                ..log::Plan::on_full(geometry)
            };
            let mut highest = [Cost::default(); 4];
            for data in &self.recordings {
                let it = log::run(Store::Flashkeep, data, plan);
                let by_number = alone::seek_by_number(geometry, data, batch);
                let costs = [
                    it.commit.mean(),
                    it.mount.worst,
                    it.seek.mean(),
                    by_number.mean(),
                ];
                highest =
                    std::array::from_fn(|column| highest[column].merge(costs[column], f64::max));
            }
            let [commit, mount, by_time, by_number] = highest;
            let cells = [
                number(commit.programs),
                reads(mount),
                reads(by_time),
                reads(by_number),
            ];
            table.row(
                format!("`{profile}`, {}, {}", size(bytes), batch_name(batch)),
                cells,
            );
        }
        let others = [
            (Profile::SpiNor, 8 * MIB),
            (Profile::Stm32Ecc, 256 * KIB),
            (Profile::Rram, 256 * KIB),
        ];
        for (profile, bytes) in devices.into_iter().chain(others) {
            let geometry = profile.geometry(bytes);
            let it = log::run(
                Store::Flashkeep,
                &self.generated,
                log::Plan::on_full(geometry),
            );
            let hour = alone::hour_query(geometry, &self.generated);
            let is_modelled = matches!(profile, Profile::Br24g1m | Profile::SpiNor);
            let time = |call: Tally| {
                if is_modelled {
                    number(call.mean().milliseconds)
                } else {
                    NONE.into()
                }
            };
            let cells = [
                programs(it.commit.mean()),
                reads(hour.worst),
                time(it.commit),
                time(it.wake),
            ];
            generated.row(format!("`{profile}`, {}", size(bytes)), cells);
        }
        vec![table, generated]
    }
}
