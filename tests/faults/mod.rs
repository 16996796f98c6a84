//! What holds when the things that Belfry depends on fail.

mod database;
mod delivery;
mod nodes;
mod process;
