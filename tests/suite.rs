//! The server, used as its clients use it. Runs on SQLite, or with `BELFRY_TEST_POSTGRES_URL` on PostgreSQL.

mod api;
mod billing;
mod checks;
mod faults;
mod harness;
mod oncall;
mod pages;
mod scenarios;
mod transfer;
