//! The engine's small standing jobs.

use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use tokio::time::sleep;

use crate::{
    accounts, billing,
    clock::{HOUR, MINUTE},
    domains, events, monitors, outbox, pages, plans,
    prelude::*,
    probes, public,
    signals::{self, Inbox},
    subscribers,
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
        Box::pin(keep_pages_listed(app.clone())),
        Box::pin(keep_pages_rendered(app.clone(), |app| &app.signals.pages)),
        Box::pin(keep_pages_rendered(app.clone(), |app| &app.signals.withdrawn_pages)),
        Box::pin(keep_plans_true(app.clone())),
        Box::pin(super::pulse::run(app.clone())),
        every!(SECOND / 4; "listening to other nodes", relay_signals),
        every!(SECOND * 5; "watching the probes", watch_probes),
        every!(MINUTE * 5; "tidying up", tidy),
        every!(HOUR; "looking for missed payments", billing::adopt_missed_payments),
        every!(MINUTE, or domains; "loading domains", domains::reload_and_save),
        every!(MINUTE * 5; "proving domains", domains::verify_pending),
        every!(MINUTE, or certificates; "issuing certificates", domains::certify_due),
    ]
}

async fn watch_database(app: App) {
    loop {
        app.db.ping().await;
        sleep(SECOND).await;
    }
}

pub async fn watch_probes(app: &App) -> Result {
    probes::watch(app, super::leases::last_absence(&mut app.db.read(), app.now()).await?).await
}

async fn relay_signals(app: &App) -> Result {
    if app.db.is_away() {
        return Ok(());
    }
    app.db.listen(|| signals::raise_all(app), |signal| signals::raise(app, signal)).await
}

/// Has every page rendered at the start, and again whenever signals may have been missed.
async fn keep_pages_listed(app: App) {
    let mut known = public::saved_organizations(&app);
    loop {
        match pages::every_public(&mut app.db.read()).await {
            Ok(pages) => {
                // With those whose last public page may have gone meanwhile.
                known.extend(app.page_cache.prepared());
                known.extend(pages.iter().map(|page| page.scope.organization()));
                known.drain(..).for_each(|organization| app.signals.pages.put(organization));
                app.signals.all_pages.notified().await;
            }
            Err(error) => {
                error.log("listing pages");
                sleep(SECOND).await;
            }
        }
    }
}

/// Renders pages before anyone asks, so that there is a copy to serve if the database goes away.
async fn keep_pages_rendered(app: App, inbox: fn(&App) -> &Inbox<OrganizationId>) {
    loop {
        inbox(&app).arrival().await;
        let started = Instant::now();
        let outcome = render_pages(&app, inbox(&app)).await.inspect_err(|error| error.log("rendering pages"));
        // Visitors get a changed page at once anyway, so a storm of changes need not take a whole core.
        let pause = (started.elapsed() * 4).clamp(SECOND / 5, SECOND * 30);
        sleep(if outcome.is_ok() { pause } else { SECOND }).await;
    }
}

pub async fn render_changed_pages(app: &App) -> Result {
    render_pages(app, &app.signals.withdrawn_pages).await.and(render_pages(app, &app.signals.pages).await)
}

async fn render_pages(app: &App, inbox: &Inbox<OrganizationId>) -> Result {
    let mut outcome = Ok(());
    for organization in inbox.take() {
        if outcome.as_ref().is_err_and(Error::is_unavailable) {
            inbox.put(organization);
        } else if let Err(error) = public::prepare(app, organization).await {
            if error.is_unavailable() {
                inbox.put(organization);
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
