//! The chips, histories and depths that are searched.

use flashkeep::medium::Geometry;

use super::boot::Budget;
use super::{Calls, Depth, Scope, Script, log, records};

pub(super) const BLOCK: u32 = 256;

/// Each kind of medium with `blocks` of the smallest size, and whether it has ECC.
fn chips(blocks: u32) -> Vec<(&'static str, Geometry, bool)> {
    if let Some(shape) = Geometry::FIXED {
        let size = blocks * shape.block_size;
        return vec![("fixed", Geometry { size, ..shape }, false)];
    }
    let flash = |unit| Geometry::flash(blocks * BLOCK, BLOCK, unit);
    let eeprom = |unit| Geometry {
        needs_erase: false,
        ..flash(unit)
    };
    vec![
        ("nor", flash(4), false),
        ("ecc", flash(8), true),
        ("eeprom", eeprom(4), false),
        ("rram", eeprom(16), false),
    ]
}

/// Where a history starts, how many blocks it has, and its calls. Deep searches use the first few.
type Start<C> = (&'static str, u32, &'static [C], &'static [C], usize);

const LOG: [Start<log::Call>; 6] = {
    use log::Call::{Append, Batch, Blob, Format, Prepare, Release, Settle};
    const FULL: log::Call = Blob(0);
    const ALL: &[log::Call] = &[Append, Batch, FULL, Settle, Prepare, Release, Format];
    [
        ("blank", 2, &[], &[Append, Format], 1),
        ("sealed", 3, &[Append], ALL, 1),
        ("unsealed", 3, &[Append, Append], &[Append, Settle, FULL], 1),
        ("batch", 3, &[Append, Append], &[Batch], 1),
        ("wrapping", 3, &[FULL, FULL, FULL], ALL, 1),
        ("two-blocks", 2, &[FULL, FULL], ALL, 1),
    ]
};

const RECORDS: [Start<records::Call>; 4] = {
    use records::Call::{Compact, Delete, Format, Protect, Put, Reset, Transaction};
    const ALL: &[records::Call] = &[
        Put(0, 2),
        Put(0, 1),
        Delete(1),
        Transaction(3),
        Compact,
        Reset,
        Format,
    ];
    const CHURN: [records::Call; 2] = [Put(0, 40), Put(0, 41)];
    const WORN: &[records::Call] = &[
        Protect(2, 1),
        Put(1, 1),
        CHURN[0],
        CHURN[1],
        CHURN[0],
        CHURN[1],
        CHURN[0],
        CHURN[1],
        CHURN[0],
        CHURN[1],
        CHURN[0],
        CHURN[1],
        Put(0, 1),
    ];
    [
        ("blank", 2, &[], &[Put(0, 1), Delete(0), Format], 1),
        ("sealed", 3, &[Put(1, 1), Put(0, 1)], ALL, 2),
        ("unsealed", 3, WORN, ALL, 1),
        ("two-blocks", 2, WORN, ALL, 1),
    ]
};

/// Every start on every chip. With `few_calls`, only the first of each menu are made.
fn scopes(depth: Depth, few_calls: bool) -> Vec<Scope> {
    fn of<C: Copy + 'static>(
        (start, blocks, prelude, menu, few): Start<C>,
        (store, script): (&'static str, fn(Calls<C>) -> Script),
        depth: Depth,
        few_calls: bool,
    ) -> impl Iterator<Item = Scope> {
        let menu = if few_calls { &menu[..few] } else { menu };
        chips(blocks)
            .into_iter()
            .map(move |(chip, geometry, ecc)| Scope {
                name: format!(
                    "{store}/{start}/{chip}/{}-cuts/{}-calls",
                    depth.budget.cuts,
                    menu.len()
                ),
                geometry,
                ecc,
                script: script(Calls { prelude, menu }),
                depth,
            })
    }
    let logs = LOG
        .into_iter()
        .flat_map(|start| of(start, ("log", Script::Log), depth, few_calls));
    let stores = RECORDS
        .into_iter()
        .flat_map(|start| of(start, ("records", Script::Records), depth, few_calls));
    logs.chain(stores).collect()
}

const fn depth(cuts: u32, calls: u32, flips: u32, finer_tears: bool) -> Depth {
    Depth {
        budget: Budget { cuts, calls },
        flips,
        finer_tears,
    }
}

/// What `scripts/test` explores.
pub fn small() -> Vec<Scope> {
    [
        scopes(depth(1, 1, 1, true), false),
        scopes(depth(2, 1, 0, false), true),
        scopes(depth(3, 0, 0, false), true),
    ]
    .concat()
}

/// What a release is checked with.
pub fn large() -> Vec<Scope> {
    // Without a bound on flips, only a tear that is read a few times can be followed.
    let mut unbounded = scopes(depth(1, 1, u32::MAX, true), true);
    unbounded.retain(|scope| {
        ["/batch/", "/sealed/", "/unsealed/"]
            .iter()
            .any(|it| scope.name.contains(it))
            && !scope.ecc
    });
    [
        unbounded,
        scopes(depth(1, 1, 2, true), false),
        scopes(depth(2, 1, 0, false), false),
        scopes(depth(2, 1, 1, true), true),
        scopes(depth(3, 1, 0, false), true),
    ]
    .concat()
}
