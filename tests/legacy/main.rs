//! The readers of the old stores, and migration.

mod flashlogger;
mod fruitymesh;
mod hostile;
mod images;
mod migration;
mod mumo1;
mod mumo2;
mod nrfmesh;
mod support;
