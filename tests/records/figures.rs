//! The costs of the key-value workload. `-- --nocapture` prints them.

use flashkeep::medium::Geometry;
use flashkeep::records::IndexEntry;
use flashkeep_sim::Rng;

use crate::support::*;

const UPDATES: u64 = 50_000;

#[test]
fn the_key_value_workload_stays_within_its_budgets() {
    let mut store = reboot(fresh(Geometry::flash(32 << 10, 4096, 4)), 64);
    let mut rng = Rng::new(1);
    (0..64).for_each(|key| store.put(key, &[0; 16]).unwrap());
    store.medium_mut().reset_counters();
    for _ in 0..UPDATES {
        let key = match rng.one_in(10) {
            true => 4 + rng.below(60),
            false => rng.below(4),
        };
        store.put(key as u32, &rng.bytes(16)).unwrap();
    }
    let (counters, wear) = (store.medium_mut().counters(), store.medium_mut().wear());
    let bytes = counters.program_bytes as f64 / UPDATES as f64;
    let erases = counters.erases as f64 * 1000.0 / UPDATES as f64;
    let worst = f64::from(8 * wear.iter().max().unwrap()) / f64::from(wear.iter().sum::<u32>());
    store.medium_mut().reset_counters();
    let mut store = reboot(store, 64);
    let mount = store.medium_mut().counters().reads;
    println!(
        "{bytes:.2} bytes an update, {erases:.2} erases in 1,000, wear {worst:.3}, mount {mount} reads"
    );
    assert!(bytes < 28.8 && erases <= 6.9 && worst <= 1.1 && mount <= 300);
    for key in 0..64 {
        store.medium_mut().reset_counters();
        store.get(key, &mut [0; 16]).unwrap();
        assert!(store.medium_mut().counters().reads <= 2);
    }
    assert_eq!(size_of::<[IndexEntry; 64]>(), 512);
}
