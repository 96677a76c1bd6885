use flashkeep::Error;
use flashkeep::forward::{
    Condition, Config, Kind, PageToken, Query, Search, Subject, Summary, summarize, tag,
};
use flashkeep::log::{Channel, Item};
use flashkeep_sim::Rng;

use crate::support::*;

/// Hour `n` has number `n + 1`. Every fourth is JSON with the hour as `n`, every tenth of those
/// tagged as text.
fn mixed() -> Node {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for hour in 0..200 {
        let time = START + hour * HOUR;
        let json = format!(
            r#"{{"pad":"{:1$}","in":{{"n":0}},"n":{hour}}}"#,
            "",
            hour as usize % 70
        );
        let tag = if hour % 40 == 0 { tag::TEXT } else { tag::JSON };
        match hour % 4 {
            0 => call!(node, append_blob, time, tag, json.as_bytes()).unwrap(),
            _ => node.append(time).unwrap(),
        };
    }
    node
}

fn query(conditions: &[&str]) -> Query {
    let mut query = Query::ALL;
    for text in conditions {
        query
            .require(Condition::parse(text.as_bytes()).unwrap())
            .unwrap();
    }
    query
}

/// The hours found, and the tokens of the pages before and after them.
fn page(node: &mut Node, query: &Query) -> (Vec<u64>, [Option<PageToken>; 2]) {
    let mut search = Search::new(&mut node.log, node.logger.scratch(), query).unwrap();
    let mut hours = Vec::new();
    while let Some(Item::Entry(entry)) = search.next(&mut node.log).unwrap() {
        hours.push(entry.seq - 1);
    }
    (hours, [search.previous_page(), search.next_page()])
}

fn hours(node: &mut Node, query: &Query) -> Vec<u64> {
    page(node, query).0
}

#[test]
fn conditions_test_channels_and_top_level_fields() {
    let node = &mut mixed();
    assert_eq!(
        hours(node, &query(&["n>30", "n<=48", "n!=36"])),
        [32, 44, 48]
    );
    assert_eq!(
        hours(node, &query(&["#0>=22"]).on_days(DAY + 1..=DAY + 2)),
        [46, 47, 70, 71]
    );
    assert_eq!(hours(node, &query(&["#0=1", "n=4"])), []);

    let mut full = query(&["a<1", "b<1", "c<1", "d<1"]);
    assert_eq!(
        full.require(Condition::parse(b"e<1").unwrap()),
        Err(Error::InvalidArgument)
    );

    let mut texts = Query::ALL;
    texts.kind = Kind::Tagged(tag::TEXT);
    assert_eq!(hours(node, &texts), [0, 40, 80, 120, 160]);
}

#[test]
fn a_condition_may_be_about_another_channel_than_the_selected_one() {
    let (mut node, mut query) = (mixed(), query(&["#0=5"]));
    query.selection.channel = Some(Channel(1));
    let mut search = Search::new(&mut node.log, channels(), &query).unwrap();
    search.next(&mut node.log).unwrap();
    assert!(search.samples().eq([samples_at(START + 5 * HOUR)[1]]));
}

#[test]
fn pages_cover_the_results_in_both_directions() {
    let (node, mut rng) = (&mut mixed(), Rng::new(4));
    for _ in 0..40 {
        let (mut query, mut expected) = match rng.below(3) {
            0 => (
                query(&["n>20"]),
                (24..200).step_by(4).filter(|n| n % 40 != 0).collect(),
            ),
            1 => (query(&["#0<2"]), (1..200).step_by(24).collect()),
            _ => (
                Query::ALL.on_days(DAY + 1..=DAY + 3),
                (24..96).collect::<Vec<u64>>(),
            ),
        };
        if rng.one_in(2) {
            let latest = 1 + rng.index(50);
            query.selection.latest = Some(latest as u32);
            expected.drain(..expected.len().saturating_sub(latest));
        }
        query.selection.newest_first = rng.one_in(2);
        if query.selection.newest_first {
            expected.reverse();
        }
        let (every, limit) = (1 + rng.index(3), 1 + rng.index(9));
        (query.every, query.limit) = (every as u32, Some(limit as u32));
        let expected: Vec<_> = expected.into_iter().step_by(every).collect();

        let mut before = [].as_slice();
        for chunk in expected.chunks(limit) {
            let (found, [previous, next]) = page(node, &query);
            assert_eq!(found, chunk, "{query:?}");
            query.page = previous;
            assert_eq!(hours(node, &query), before, "{query:?}");
            (query.page, before) = (next, chunk);
        }
        assert_eq!(hours(node, &query), []);
    }
}

#[test]
fn a_token_survives_a_reboot_and_fits_no_other_query() {
    let (mut node, mut query) = (mixed(), Query::ALL);
    (query.selection.latest, query.limit) = (Some(5), Some(2));
    let text = page(&mut node, &query).1[1].unwrap().text();
    node.reboot();
    node.append_hours(200..210);
    query.page = Some(PageToken::parse(&text).unwrap());
    assert_eq!(hours(&mut node, &query), [197, 198]);

    let (mut other, mut mistyped) = (query, query);
    other.every = 2;
    mistyped.page.as_mut().unwrap().0[0] ^= 2;
    for query in [other, mistyped] {
        let search = Search::new(&mut node.log, channels(), &query);
        assert_eq!(search.err(), Some(Error::InvalidArgument));
    }
}

#[test]
fn a_bus_error_skips_no_match() {
    let (mut node, query) = (mixed(), query(&["n>100"]));
    let expected = hours(&mut node, &query);
    for reads in 0..150 {
        let mut search = Search::new(&mut node.log, channels(), &query).unwrap();
        node.log.medium_mut().fail_read_after(reads);
        let steps = std::iter::from_fn(|| search.next(&mut node.log).transpose());
        let found = steps.filter_map(|step| match step {
            Ok(Item::Entry(entry)) => Some(entry.seq - 1),
            _ => None,
        });
        assert_eq!(found.collect::<Vec<_>>(), expected, "after {reads} reads");
        node.log.medium_mut().disarm();
    }
}

#[test]
fn summaries_cover_their_intervals() {
    let mut node = mixed();
    let mut summed = |query: &Query, subject: &[u8], interval: u64| {
        let (subject, mut summaries) = (Subject::parse(subject).unwrap(), [Summary::EMPTY; 2]);
        summarize(
            &mut node.log,
            channels(),
            query,
            &subject,
            interval,
            &mut summaries,
        )?;
        Ok(summaries.map(|it| (it.count > 0).then_some((it.count, it.min, it.max, it.mean))))
    };
    let day = Query::ALL.on_days(DAY + 1..=DAY + 1);
    let halves = [Some((9, 1.0, 11.0, 6.0)), Some((9, 13.0, 23.0, 18.0))];
    assert_eq!(summed(&day, b"#0", 12 * HOUR as u64), Ok(halves));
    assert_eq!(
        summed(&query(&["n<20"]), b"n", u64::MAX),
        Ok([Some((4, 4.0, 16.0, 10.0)), None])
    );
    assert_eq!(summed(&day, b"n", 0), Err(Error::InvalidArgument));
    assert_eq!(summed(&Query::ALL, b"n", 1000), Err(Error::InvalidArgument));
}

#[test]
fn a_blob_that_is_too_large_writes_nothing() {
    let mut node = Node::new(FLASH, config(|it| it.daily_cap = 9000));
    let bytes = vec![1; node.log.max_blob() + 1];
    let before = node.media().map(|medium| medium.counters().writes());
    assert_eq!(
        call!(node, append_blob, START, 0, &bytes),
        Err(Error::TooLarge)
    );
    assert_eq!(
        node.media().map(|medium| medium.counters().writes()),
        before
    );
    call!(node, append_blob, START, 0, &bytes[1..]).unwrap();
}
