//! Belfry's server: status pages, uptime monitoring and on-call.
//!
//! The library exists for the `belfry` binary and the test suite. The stable interfaces are the
//! commands, the settings and the HTTP API.

#[macro_use]
mod macros;

mod app;
mod calendar;
mod change;
mod clock;
mod config;
mod error;
#[cfg(test)]
mod fuzz;
mod ids;
mod markdown;
mod metrics;
mod secrets;
mod signals;
mod spreadsheet;
mod standby;
mod suspension;
mod tenure;
mod text;
mod timers;
mod turns;
mod words;
mod yaml;

#[doc(hidden)]
pub mod cli;
mod db;
mod egress;
mod engine;
mod http;

mod accounts;

mod api_keys;
mod audit;
mod billing;
mod channels;
mod checks;
mod contacts;
mod dashboard;
mod domains;
mod events;
mod importers;
mod incidents;
mod integrations;
mod invitations;
mod mail;
mod maintenance;
mod manifest;
mod members;
mod monitors;
mod notices;
mod orgs;
mod outbox;
mod pages;
mod paging;
mod plans;
mod policies;
mod probes;
mod public;
mod reports;
mod schedules;
mod services;
mod subscribers;
mod takeout;
mod uptime;

/// What the test suite needs to run a server in its own process, on a clock of its own.
#[doc(hidden)]
pub mod embed {
    pub use crate::{
        app::App,
        clock::{Clock, ManualClock, Time},
        config::Config,
        engine::Engine,
        http::{serve, serve_https},
    };
}

/// The names that nearly every domain uses.
mod prelude {
    pub use serde::{Deserialize, Serialize};
    pub use utoipa::ToSchema;

    pub use crate::{
        app::App,
        change::{Change, Subject},
        clock::Time,
        db::{Across, Conn, Record, Scope, Store, Stored, Tenant, col},
        error::{Error, Result},
        ids::*,
    };
}
