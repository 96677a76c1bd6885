//! Channel names and units, as the settings area keeps them.

mod stored;

use std::collections::BTreeMap;

use flashkeep::log::Channel;

use crate::failure::{Failure, Result};
use crate::image::Image;
use crate::meter::Meter;
use crate::output::{self, escape};

/// Labels by channel: `name`, or `name (unit)`. No two are the same.
#[derive(Default)]
pub struct Names(BTreeMap<Channel, String>);

/// Splits `name (unit)`. Any other label is all name, so that joining gives it back.
pub fn split_label(label: &str) -> (&str, &str) {
    let split = label
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("));
    split
        .filter(|(name, unit)| !name.is_empty() && !unit.is_empty())
        .unwrap_or((label, ""))
}

/// What a channel with no name is called.
pub fn address(channel: Channel) -> String {
    String::from_utf8_lossy(flashkeep::text::format_channel(channel).as_bytes()).into()
}

impl Names {
    /// The names that an image has. The measurements can be read without them.
    pub fn of(image: &mut Image) -> Self {
        if image.records_place().is_err() {
            return Self::default();
        }
        let mut names = Self::default();
        match image.with_records(&mut Meter::default(), stored::load) {
            Ok(labels) => labels
                .into_iter()
                .for_each(|(channel, label)| names.insert(channel, &label)),
            Err(failure) => output::warn(format!("no channel names: {failure}")),
        }
        names
    }

    fn insert(&mut self, channel: Channel, label: &str) {
        let mut label = escape::terminal(label).into_owned();
        while self.exactly(&label).is_some_and(|other| other != channel) {
            label = format!("{label}_{}", address(channel));
        }
        self.0.insert(channel, label);
    }

    pub fn label(&self, channel: Channel) -> String {
        self.0
            .get(&channel)
            .cloned()
            .unwrap_or_else(|| address(channel))
    }

    pub fn labelled(&self, channels: Vec<Channel>) -> Vec<(Channel, String)> {
        channels
            .into_iter()
            .map(|channel| (channel, self.label(channel)))
            .collect()
    }

    /// The named channels, which `assign` numbers in the order first appended.
    pub fn channels(&self) -> impl Iterator<Item = Channel> {
        self.0.keys().copied()
    }

    fn exactly(&self, label: &str) -> Option<Channel> {
        let named = self.0.iter().find(|(_, known)| *known == label);
        named
            .map(|(&channel, _)| channel)
            .or_else(|| flashkeep::text::parse_channel(label.as_bytes()))
    }

    /// Finds a channel by its label, its address, or its name in any case if only one has it.
    pub fn find(&self, wanted: &str) -> Result<Channel> {
        let is_called = |label: &str| split_label(label).0.to_lowercase() == wanted.to_lowercase();
        let mut called = self.0.iter().filter(|(_, label)| is_called(label));
        match (self.exactly(wanted), called.next(), called.next()) {
            (Some(channel), ..) | (None, Some((&channel, _)), None) => Ok(channel),
            _ => {
                let known: String = self
                    .0
                    .values()
                    .map(|label| format!("\"{label}\", "))
                    .collect();
                Err(Failure::data(format!(
                    "no channel \"{wanted}\"; choose from {known}or an address such as d0c1"
                )))
            }
        }
    }

    pub fn knows(&self, label: &str) -> bool {
        self.exactly(&escape::terminal(label)).is_some()
    }

    /// The channel of each label. A new label gets the lowest channel that has neither a name nor
    /// data (`in_use`), and is written to the settings area.
    pub fn assign(
        &mut self,
        image: &mut Image,
        labels: &[&str],
        in_use: &[Channel],
    ) -> Result<Vec<Channel>> {
        let addressed: Vec<_> = labels
            .iter()
            .filter_map(|label| flashkeep::text::parse_channel(label.as_bytes()))
            .collect();
        let (mut channels, mut new) = (Vec::new(), Vec::new());
        for label in labels.iter().map(|label| escape::terminal(label)) {
            let is_free = |channel: &Channel| {
                !self.0.contains_key(channel)
                    && !in_use.contains(channel)
                    && !addressed.contains(channel)
            };
            let channel = self
                .exactly(&label)
                .or_else(|| (0..=u8::MAX).map(Channel).find(is_free));
            let channel = channel.ok_or_else(|| {
                Failure::data(format!("no channel is left for \"{label}\": a log has 256"))
            })?;
            if self.exactly(&label).is_none() {
                self.0.insert(channel, label.to_string());
                new.push((channel, label.into_owned()));
            }
            channels.push(channel);
        }
        if !new.is_empty() {
            image.records_place().map_err(|failure| {
                Failure::data(format!(
                    "{failure}\nchannel names need one; `flashkeep extract` makes room for it"
                ))
            })?;
            image.with_records(&mut Meter::default(), |records| stored::save(records, &new))?;
        }
        Ok(channels)
    }
}
