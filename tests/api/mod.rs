//! One file for each group of routes.

mod accounts;
mod checks;
mod conventions;
mod events;
mod incidents;
mod isolation;
mod monitors;
mod pages;
mod schema;
mod services;
