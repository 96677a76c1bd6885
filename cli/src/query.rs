//! The log's queries as flags.

use clap::ValueEnum;
use flashkeep::forward::{Condition, Kind, PageToken, Query, Subject};

use crate::failure::{Failure, Result};
use crate::names::Names;
use crate::time::{self, DAY};

const HEADING: &str = "Choosing entries";

#[derive(clap::Args)]
pub struct RangeArgs {
    /// The first time, inclusive: ISO 8601 (UTC unless it has a zone) or Unix seconds
    #[arg(long, value_name = "TIME", value_parser = time::parse, allow_negative_numbers = true)]
    #[arg(help_heading = HEADING)]
    from: Option<i64>,
    /// The end, exclusive
    #[arg(long, value_name = "TIME", value_parser = time::parse, allow_negative_numbers = true)]
    #[arg(help_heading = HEADING)]
    to: Option<i64>,
    /// The UTC day of this date or time
    #[arg(long, value_name = "DATE", value_parser = time::parse)]
    #[arg(conflicts_with_all = ["from", "to"], help_heading = HEADING)]
    day: Option<i64>,
}

impl RangeArgs {
    pub fn query(&self) -> Result<Query> {
        let mut query = Query::ALL;
        let day = self
            .day
            .map(|time| time.saturating_sub(time.rem_euclid(DAY)));
        let selection = &mut query.selection;
        selection.from = self.from.or(day).unwrap_or(selection.from);
        selection.to = self
            .to
            .or(day.map(|day| day.saturating_add(DAY)))
            .unwrap_or(selection.to);
        if selection.from > selection.to {
            return Err(Failure::usage("--from is later than --to"));
        }
        Ok(query)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    Groups,
    Blobs,
}

#[derive(clap::Args)]
pub struct QueryArgs {
    #[command(flatten)]
    range: RangeArgs,
    /// Stop after N entries
    #[arg(long, value_name = "N", help_heading = HEADING)]
    limit: Option<u32>,
    /// Only the newest N entries
    #[arg(long, value_name = "N", help_heading = HEADING)]
    latest: Option<u32>,
    /// Go from the newest entry to the oldest
    #[arg(long, help_heading = HEADING)]
    newest_first: bool,
    /// The first sequence number, inclusive
    #[arg(long, value_name = "SEQ", help_heading = HEADING)]
    from_seq: Option<u64>,
    /// The end of the sequence numbers, exclusive
    #[arg(long, value_name = "SEQ", help_heading = HEADING)]
    to_seq: Option<u64>,
    /// Only this channel, by name or by address (d0c1)
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    channel: Option<String>,
    /// A test such as 'co2>=1000', of a channel or a field of JSON blobs; up to four, all must hold
    #[arg(long = "where", value_name = "CONDITION", help_heading = HEADING)]
    conditions: Vec<String>,
    /// Only every Nth entry
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    #[arg(help_heading = HEADING)]
    every: Option<u32>,
    /// Only groups of measurements, or only blobs
    #[arg(long, value_name = "KIND", help_heading = HEADING)]
    only: Option<Only>,
    /// Only blobs with this tag
    #[arg(long, conflicts_with = "only", help_heading = HEADING)]
    tag: Option<u8>,
    /// Go on where the same query with --limit stopped
    #[arg(long, value_name = "TOKEN")]
    #[arg(value_parser = |text: &str| PageToken::parse(text.as_bytes()), help_heading = HEADING)]
    page: Option<PageToken>,
}

impl QueryArgs {
    pub fn query(&self, names: &Names) -> Result<Query> {
        let mut query = self.range.query()?;
        let selection = &mut query.selection;
        selection.first_seq = self.from_seq.unwrap_or(selection.first_seq);
        selection.end_seq = self.to_seq.unwrap_or(selection.end_seq);
        selection.channel = self
            .channel
            .as_deref()
            .map(|name| names.find(name))
            .transpose()?;
        selection.latest = self.latest;
        selection.newest_first = self.newest_first;
        query.kind = match (self.only, self.tag) {
            (_, Some(tag)) => Kind::Tagged(tag),
            (Some(Only::Groups), None) => Kind::Groups,
            (Some(Only::Blobs), None) => Kind::Blobs,
            (None, None) => Kind::Any,
        };
        (query.limit, query.page) = (self.limit, self.page);
        query.every = self.every.unwrap_or(1);
        if self.conditions.len() > query.conditions.len() {
            return Err(Failure::usage("--where can be given at most four times"));
        }
        let wants_blobs = matches!(query.kind, Kind::Blobs | Kind::Tagged(_));
        for (slot, text) in query.conditions.iter_mut().zip(&self.conditions) {
            *slot = Some(condition(text, names, wants_blobs)?);
        }
        Ok(query)
    }
}

/// A name means a channel where there is one of that name, and a field of JSON blobs otherwise.
fn condition(text: &str, names: &Names, wants_blobs: bool) -> Result<Condition> {
    let (name, test) = text.split_at(text.find(['<', '>', '=', '!']).unwrap_or(0));
    let resolved = match names.find(name.trim()) {
        Ok(channel) if !wants_blobs => format!("#{}{test}", channel.0),
        _ => text.into(),
    };
    Condition::parse(resolved.as_bytes()).map_err(|_| {
        Failure::usage(format!(
            "--where '{text}': expected a name, one of < <= = != >= >, and a number"
        ))
    })
}

/// The JSON fields that a query tests.
pub fn fields(query: &Query) -> impl Iterator<Item = String> {
    query
        .conditions
        .iter()
        .flatten()
        .filter_map(|condition| match &condition.subject {
            Subject::Field(name) => Some(String::from_utf8_lossy(name.as_bytes()).into()),
            _ => None,
        })
}
