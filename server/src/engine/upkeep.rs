//! The engine's small standing jobs.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use futures_util::future::BoxFuture;
use tokio::time::sleep;

use crate::{
    accounts, billing,
    clock::{HOUR, MINUTE},
    domains, events, monitors, outbox, pages, plans,
    prelude::*,
    probes, public, signals, subscribers,
};

const SECOND: Duration = Duration::from_secs(1);

/// Each runs until it is dropped.
pub fn chores(app: &App) -> Vec<BoxFuture<'static, ()>> {
    /// Does `work` again after each `pause`, or sooner if the signal named is raised.
    macro_rules! every {
        ($pause:expr $(, or $signal:ident)?; $doing:literal, $work:path) => {{
            let app = app.clone();
            Box::pin(async move {
                loop {
                    if let Err(error) = $work(&app).await {
                        error.log($doing);
                    }
                    tokio::select! {
                        () = sleep($pause) => {}
                        $(() = app.signals.$signal.notified() => {})?
                    }
                }
            })
        }};
    }
    vec![
        Box::pin(super::alarm::run(app.clone())),
        Box::pin(watch_database(app.clone())),
        Box::pin(keep_pages_rendered(app.clone())),
        Box::pin(keep_plans_true(app.clone())),
        every!(SECOND; "listening to other nodes", relay_signals),
        every!(SECOND * 5; "watching the probes", watch_probes),
        every!(MINUTE * 5; "tidying up", tidy),
        every!(HOUR; "looking for missed payments", billing::adopt_missed_payments),
        every!(MINUTE, or domains; "loading domains", domains::reload),
        every!(MINUTE * 5; "proving domains", domains::verify_pending),
        every!(MINUTE, or certificates; "issuing certificates", domains::certify_due),
    ]
}

async fn watch_database(app: App) {
    loop {
        let was_away = app.db.is_away();
        if app.db.ping().await && was_away {
            // Other nodes may have changed anything meanwhile.
            app.page_cache.outdate_all();
        }
        sleep(SECOND * 2).await;
    }
}

pub async fn watch_probes(app: &App) -> Result {
    probes::watch(app, super::leases::last_absence(&mut app.db.read(), app.now()).await?).await
}

async fn relay_signals(app: &App) -> Result {
    app.db.listen(|signal| signals::raise(app, signal)).await
}

/// Renders pages before anyone asks, so that there is a copy to serve if the database goes away.
async fn keep_pages_rendered(app: App) {
    loop {
        match pages::every_public(&mut app.db.read()).await {
            Ok(pages) => {
                break pages.iter().for_each(|page| app.signals.pages.put(page.scope.organization()));
            }
            Err(error) => error.log("listing pages"),
        }
        sleep(SECOND).await;
    }
    loop {
        app.signals.pages.arrival().await;
        let started = Instant::now();
        if let Err(error) = render_changed_pages(&app).await {
            error.log("rendering pages");
            sleep(SECOND).await;
        }
        // Visitors get a changed page at once anyway, so a storm of changes need not take a whole core.
        sleep((started.elapsed() * 4).clamp(SECOND / 5, SECOND * 30)).await;
    }
}

pub async fn render_changed_pages(app: &App) -> Result {
    let mut outcome = Ok(());
    for organization in BTreeSet::from_iter(app.signals.pages.take()) {
        if outcome.as_ref().is_err_and(Error::is_unavailable) {
            app.signals.pages.put(organization);
        } else if let Err(error) = public::prepare(app, organization).await {
            if error.is_unavailable() {
                app.signals.pages.put(organization);
            }
            outcome = Err(error);
        }
    }
    outcome
}

async fn keep_plans_true(app: App) {
    while let Err(error) = plans::follow_catalogue(&app).await {
        error.log("applying the plans");
        sleep(SECOND * 10).await;
    }
    loop {
        if let Err(error) = billing::review_due(&app).await {
            error.log("reviewing subscriptions");
        }
        sleep(SECOND * 30).await;
    }
}

pub async fn tidy(app: &App) -> Result {
    app.limits.forget_idle();
    app.page_cache.evict_unvisited();
    events::prune(app).await?;
    outbox::prune(app).await?;
    monitors::expiry::prune(app).await?;
    probes::trials::prune(app).await?;
    let (mut db, now) = (app.db.write().await?, app.now());
    accounts::prune(&mut db, now).await?;
    subscribers::prune(&mut db, now).await?;
    db.commit().await
}
