//! `belfry serve`.

use std::time::Duration;

use anyhow::Context;
use futures_util::future::OptionFuture;
use tokio::net::TcpListener;

use crate::{
    app::App,
    clock::Clock,
    config::Config,
    engine::{self, Engine},
    http,
    mail::MailDelivery,
};

/// How long requests and deliveries under way get to finish. What is cut off is sent again after a restart.
const GRACE: Duration = Duration::from_secs(8);

pub async fn run() -> anyhow::Result<()> {
    let mut config = Config::read(|name| std::env::var(name).ok())?;
    super::start_logging(config.json_logs, "info")?;
    let listener = listen(&mut config).await?;
    let _room = super::reserve::release(&config);
    let app = App::open_or_stand_by(config, Clock::system()).await?;
    engine::ensure_same_key(&app).await?;
    if app.mailer.delivery() == MailDelivery::Files {
        tracing::warn!(folder = %app.config.data_dir.join("mail").display(), "BELFRY_SMTP_URL is not set, so mail is written to files and not sent");
    }
    if app.config.is_hosted() && app.stripe.is_none() {
        tracing::warn!("STRIPE_SECRET_KEY is not set, so nobody can upgrade");
    }
    tracing::info!(
        address = %app.config.listen,
        console = %format_args!("{}/app", app.config.public_url),
        mode = app.config.mode.as_str(),
        data = %app.config.data_dir.display(),
        "Belfry {} is listening",
        env!("CARGO_PKG_VERSION"),
    );
    until_stopped(app, listener).await
}

pub async fn listen(config: &mut Config) -> anyhow::Result<TcpListener> {
    let listener = TcpListener::bind(config.listen)
        .await
        .with_context(|| format!("BELFRY_LISTEN: cannot listen on {}", config.listen))?;
    config.bound_to(listener.local_addr()?);
    Ok(listener)
}

/// Serves and runs the engine until Ctrl-C or SIGTERM.
pub async fn until_stopped(app: App, listener: TcpListener) -> anyhow::Result<()> {
    // Every check and stream is a socket, and the usual soft limit is 1,024.
    super::allow_many_sockets();
    let stop_requested = super::stop_signal()?;
    let mut secure = None;
    if let Some(https) = &app.config.https {
        let bound = TcpListener::bind(https.listen).await;
        secure = Some(http::serve_https(
            app.clone(),
            bound.with_context(|| format!("BELFRY_HTTPS_LISTEN: cannot listen on {}", https.listen))?,
        ));
    }
    let work = async {
        let (served, secured, engine) = tokio::join!(
            http::serve(app.clone(), listener),
            OptionFuture::from(secure),
            Engine::new(app.clone()).run()
        );
        let served = served.and(secured.unwrap_or(Ok(())));
        app.close().await;
        engine.context("the engine failed").and(served.map_err(Into::into))
    };
    let deadline = async {
        app.stopping.run_until_cancelled(stop_requested).await;
        tracing::info!("stopping");
        app.stop();
        tokio::time::sleep(GRACE).await;
    };
    tokio::select! {
        outcome = work => outcome,
        () = deadline => {
            tracing::warn!("stopped before all work under way had finished");
            Ok(())
        }
    }
}
