//! Explores small stores exhaustively:
//! `cargo run --release -p flashkeep-sim --example search -- [small|large] [PART_OF_A_NAME...]`.

use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;

use flashkeep_sim::search;

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let mut scopes = match arguments.next().as_deref() {
        None | Some("small") => search::small(),
        Some("large") => search::large(),
        Some(other) => {
            eprintln!("unknown scope '{other}'; choose small or large");
            return ExitCode::from(2);
        }
    };
    for part in arguments {
        scopes.retain(|scope| scope.to_string().contains(&part));
        if scopes.is_empty() {
            eprintln!("no scope has '{part}' in its name");
            return ExitCode::from(2);
        }
    }
    let (queue, outcomes) = (Mutex::new(scopes.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        while let Some(scope) = next() {
            let outcome = scope.explore();
            match &outcome {
                Ok(it) => println!("{scope:44}{:10} states{:12} boots", it.states, it.boots),
                Err(it) => println!("{}\nfailed {scope}: {}", it.trace.join("\n"), it.message),
            }
            outcomes.lock().expect("no worker panics").push(outcome);
        }
    };
    thread::scope(|threads| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            threads.spawn(work);
        }
    });
    let outcomes = outcomes.into_inner().expect("no worker panics");
    let passed = || outcomes.iter().flatten();
    let states: u64 = passed().map(|it| it.states).sum();
    let boots: u64 = passed().map(|it| it.boots).sum();
    let failed = outcomes.len() - passed().count();
    println!("{states} states, {boots} boots");
    println!("search: {} passed, {failed} failed", passed().count());
    u8::from(failed > 0).into()
}
