//! The stored format: what a release wrote stays readable, and the docs describe it truly.

mod golden;
mod listing;
mod node;
mod second_codec;
mod second_reader;
mod story;

use flashkeep_sim::{Profile, Rng};

use node::Node;

#[test]
fn a_reader_that_follows_the_docs_agrees_with_the_engine() {
    for profile in Profile::ALL {
        let (mut node, mut rng) = (Node::blank(profile), Rng::new(1));
        for boot in 0..150 {
            let cut = [&mut node.log, &mut node.records];
            if boot > 0 {
                cut[boot % 2].cut_after(rng.below(40), rng.next_u64());
            }
            _ = node.boot(|log, records| story::random_writes(log, records, &mut rng));
            let entries = node.boot(|log, _| listing::entries(log)).unwrap();
            let theirs = second_reader::entries(node.log.bytes());
            assert!(theirs == entries, "{profile}, boot {boot}");
            let records = node.boot(|_, records| listing::records(records)).unwrap();
            let theirs = second_reader::records(node.records.bytes());
            assert_eq!(theirs, records, "{profile}, boot {boot}");
        }
    }
}
