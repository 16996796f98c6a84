//! Public pages and all that belongs to them: locks, domains, maintenance, subscribers and reports.

mod authority;
mod branding;
mod certificates;
mod domains;
mod import;
mod languages;
mod locks;
mod maintenance;
mod reports;
mod samples;
mod statuspage;
mod subscribers;
mod support;
mod weight;
mod writing;
