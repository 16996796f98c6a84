//! Pings the operator's outside heartbeat while this node can do its work, so that its death is noticed.

use std::time::Duration;

use tokio::time::{MissedTickBehavior, interval};

use crate::{config::Heartbeat, egress::USER_AGENT, prelude::*};

const TIMEOUT: Duration = Duration::from_secs(10);

pub async fn run(app: App) {
    let Some(Heartbeat { url, period }) = &app.config.heartbeat else { return std::future::pending().await };
    let (mut ticks, mut renewals) = (interval(*period), app.tenure.renewals());
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        // A live lease shows that the engine runs and that the database takes writes.
        while app.tenure.live().is_none() || app.db.is_away() {
            let _ = renewals.changed().await;
        }
        if let Err(error) = ping(url).await {
            // The address is often all the secret that a heartbeat has.
            let error = format!("{:#}", anyhow::Error::from(error.without_url()));
            tracing::warn!(error, "BELFRY_HEARTBEAT_URL could not be pinged");
        }
    }
}

async fn ping(url: &str) -> reqwest::Result<()> {
    let client = reqwest::Client::builder().user_agent(USER_AGENT).timeout(TIMEOUT).build()?;
    client.get(url).send().await?.error_for_status().map(drop)
}
