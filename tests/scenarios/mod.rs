//! Stories that span domains and take time.

mod history;
mod markup;
mod outage;
mod public_page;
mod subscription;
mod uptime;
mod webhooks;
