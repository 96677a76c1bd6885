//! `flashkeep archive`

mod create;
mod drain;
mod list;
mod payload;
mod place;
mod records;
mod select;
mod upkeep;

use clap::Subcommand;

use crate::failure::Result;
use crate::meter::Meter;

/// Work on a directory of hourly MessagePack files: DIR/DEVICE/TABLE/YYYYMMDD/HH.mpd
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep archive create db 40045/levels --id tenths --product 'Air monitor'
  flashkeep archive insert db 40045/levels 2025-03-01T11:05Z '{\"no2\": 21.5}'
  flashkeep archive drain db 40045/levels node.img
  flashkeep archive select db 40045/levels --from 2025-03-01 --to 2025-03-02
  flashkeep archive move db 40045/levels old --older-than 30d")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Create(create::Args),
    List(list::Args),
    Insert(records::InsertArgs),
    Select(select::Args),
    Update(records::UpdateArgs),
    Delete(records::DeleteArgs),
    Drain(drain::Args),
    Check(upkeep::CheckArgs),
    Prune(upkeep::PruneArgs),
    Move(upkeep::MoveArgs),
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    match &args.action {
        Action::Create(args) => create::run(args),
        Action::List(args) => list::run(args),
        Action::Insert(args) => records::insert(args),
        Action::Select(args) => select::run(args),
        Action::Update(args) => records::update(args),
        Action::Delete(args) => records::delete(args),
        Action::Drain(args) => drain::run(args, meter),
        Action::Check(args) => upkeep::check(args),
        Action::Prune(args) => upkeep::prune(args),
        Action::Move(args) => upkeep::move_days(args),
    }
}
