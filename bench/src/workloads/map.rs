//! Updating and getting values by key, for any store.

use flashkeep_sim::Rng;

use crate::chip::{Chip, Tally, nor_flash};
use crate::stores::{Store, Value};

/// Nine updates in ten go to these.
const HOT_KEYS: usize = 4;
const GETS: usize = 6400;
/// Enough for the newest block to pass through every level of filling.
const BOOTS: usize = 200;

#[derive(Clone, Copy)]
pub struct Plan {
    pub size: u32,
    pub keys: usize,
    pub updates: usize,
}

#[derive(Default)]
pub struct Figures {
    pub update: Tally,
    pub wear_spread: f64,
    pub mount: Tally,
    /// The first get of each key after a boot.
    pub first_get: Tally,
    pub get: Tally,
    /// A mount and one update.
    pub wake: Tally,
}

/// What the store should hold.
struct Model {
    rng: Rng,
    values: Vec<Value>,
}

impl Model {
    fn change(&mut self, key: usize) -> (u16, Value) {
        self.rng.fill(&mut self.values[key]);
        (key as u16, self.values[key])
    }

    fn next_update(&mut self) -> (u16, Value) {
        let key = match self.rng.one_in(10) {
            true => HOT_KEYS + self.rng.index(self.values.len() - HOT_KEYS),
            false => self.rng.index(HOT_KEYS),
        };
        self.change(key)
    }
}

pub fn run(store: Store, plan: Plan) -> Figures {
    let chip = Chip::blank(nor_flash(plan.size));
    let (mut volume, mut figures) = (store.map(&chip, plan.keys), Figures::default());
    let mut model = Model {
        rng: Rng::new(3),
        values: vec![Value::default(); plan.keys],
    };
    volume.boot(&mut |map| {
        for key in 0..plan.keys {
            let (key, value) = model.change(key);
            map.put(key, &value);
        }
        for _ in 0..plan.updates {
            let (key, value) = model.next_update();
            chip.measure(&mut figures.update, || map.put(key, &value));
        }
    });
    figures.wear_spread = chip.wear_spread();
    volume.boot(&mut |map| {
        let mut get = |tally: &mut Tally, key: usize| {
            assert_eq!(
                chip.measure(tally, || map.get(key as u16)),
                model.values[key]
            );
        };
        (0..plan.keys).for_each(|key| get(&mut figures.first_get, key));
        (0..GETS).for_each(|_| get(&mut figures.get, model.rng.index(plan.keys)));
    });
    for _ in 0..BOOTS {
        chip.take_cost();
        volume.boot(&mut |map| {
            let (mount, (key, value)) = (chip.take_cost(), model.next_update());
            map.put(key, &value);
            figures.mount.add(mount);
            figures
                .wake
                .add(mount.merge(chip.take_cost(), |mount, update| mount + update));
        });
    }
    figures
}
