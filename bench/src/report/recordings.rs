//! Tables with a column for each recording.

use flashkeep_sim::Profile;

use super::{BATCH, Report, batch_name};
use crate::data::Data;
use crate::stores::Store;
use crate::table::{Table, number, whole};
use crate::workloads::alone::{self, Pace};
use crate::workloads::log;

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

impl Report {
    fn table_by_data(&self, title: &str, first_column: &str) -> Table {
        let mut header = vec![first_column];
        header.extend(self.recordings.iter().map(|data| data.name.as_str()));
        header.extend(["Geometric mean", "Random floats"]);
        Table::new(title, &header)
    }

    /// The figures for a row of [`Self::table_by_data`].
    fn by_data(&self, figure: impl Fn(&Data) -> f64) -> Vec<f64> {
        let mut figures: Vec<f64> = self.recordings.iter().map(&figure).collect();
        figures.extend([geometric_mean(&figures), figure(&self.random)]);
        figures
    }

    pub(super) fn density(&self) -> Table {
        let mut table = self.table_by_data("Bytes a measurement", "Device, groups");
        for profile in Profile::ALL {
            let batches = [1, BATCH].map(|batch| (batch_name(batch), Pace::Batch(batch)));
            let remount = ("a mount before each".to_owned(), Pace::Remount);
            let remount = matches!(profile, Profile::Br24g1m | Profile::Nrf52).then_some(remount);
            for (name, pace) in batches.into_iter().chain(remount) {
                let figures = self.by_data(|data| alone::density(profile, data, pace));
                table.row(
                    format!("`{profile}`, {name}"),
                    figures.into_iter().map(number),
                );
            }
        }
        table
    }

    pub(super) fn packets(&self) -> Table {
        let mut table = self.table_by_data("Groups a packet", "Size");
        for bytes in [51, 222] {
            let figures = self.by_data(|data| alone::rows_per_packet(data, bytes));
            table.row(format!("{bytes} bytes"), figures.into_iter().map(number));
        }
        table
    }

    pub(super) fn history(&self) -> Table {
        let mut table = self.table_by_data("Groups kept on 1 MiB", "Store, groups");
        for batch in [1, BATCH] {
            let (mut own, mut best_peer) = (Vec::new(), Vec::new());
            for &store in &self.stores {
                let kept = self.by_data(|data| log::history(store, data, batch) as f64);
                table.row(
                    format!("{store}, {}", batch_name(batch)),
                    kept.iter().copied().map(whole),
                );
                let best = if store == Store::Flashkeep {
                    &mut own
                } else {
                    &mut best_peer
                };
                best.resize(kept.len(), 0.0);
                best.iter_mut()
                    .zip(kept)
                    .for_each(|(best, kept)| *best = kept.max(*best));
            }
            if own.len() == best_peer.len() {
                let ratios = own
                    .iter()
                    .zip(best_peer)
                    .map(|(own, peer)| number(own / peer));
                table.row("**flashkeep against the best peer**", ratios);
            }
        }
        table
    }
}
