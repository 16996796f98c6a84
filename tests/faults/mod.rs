//! What holds when the things that Belfry depends on fail.

mod database;
mod delivery;
mod failover;
mod metrics;
mod nodes;
mod process;
mod storms;
