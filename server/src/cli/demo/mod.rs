//! `belfry demo`: a throw-away server with a sample company, whose monitors watch a loopback target.

mod company;
mod target;

use super::serve;
use crate::{
    app::App,
    clock::{Clock, ManualClock, days},
    config::Config,
};

const EMAIL: &str = "demo@example.com";

pub async fn run() -> anyhow::Result<()> {
    let folder = tempfile::Builder::new().prefix("belfry-demo-").tempdir()?;
    // Only the address is taken from the environment, so the demo never touches real data or sends real mail.
    let settings = || {
        Config::read(|name| match name {
            "BELFRY_DATA_DIR" => Some(folder.path().display().to_string()),
            "BELFRY_LISTEN" | "BELFRY_PUBLIC_URL" => std::env::var(name).ok(),
            _ => None,
        })
    };
    let mut config = settings()?;
    super::start_logging(config.json_logs, "warn")?;
    let listener = serve::listen(&mut config).await?;
    let target = target::start().await?;
    let password = format!("demo-{}", &crate::secrets::random_token().replace(['-', '_'], "")[..8]);

    // The history is lived through on a manual clock, by the same rules as real history.
    let now = Clock::system().now();
    let clock = ManualClock::starting_at(now - days(90));
    let past = App::open(settings()?, Clock::Manual(clock.clone())).await?;
    let slug = company::create(&past, &clock, now, (EMAIL, &password), &target).await?;
    past.close().await;

    let app = App::open(config, Clock::system()).await?;
    let url = &app.config.public_url;
    println!(
        "Belfry demo. Nothing is kept after Ctrl-C.\n\n  \
         Console      {url}/app\n  \
         Email        {EMAIL}\n  \
         Password     {password}\n  \
         Status page  {url}/p/{slug}\n  \
         Target       {target}  (break and mend services here)\n  \
         Mail         {}\n",
        app.config.data_dir.join("mail").display(),
    );
    serve::until_stopped(app, listener).await
}
