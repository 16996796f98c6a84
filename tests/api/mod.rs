//! One file for each group of routes.

mod account_safety;
mod accounts;
mod api_keys;
mod conventions;
mod events;
mod incidents;
mod isolation;
mod monitors;
mod pages;
mod roles;
mod schema;
mod services;
mod sso;
mod teams;
