//! `belfry admin`: tasks for whoever runs the server, done straight in its database.

use anyhow::Context;
use clap::Subcommand;

use crate::{accounts, app::App, clock::Clock, config::Config, secrets, text};

#[derive(Subcommand)]
pub enum Task {
    /// Give an account a new password, printed here, and sign its devices out
    ResetPassword {
        email: String,
        /// Read the password from standard input instead of making one up
        #[arg(long)]
        password_stdin: bool,
        /// Also turn its two-factor authentication off
        #[arg(long)]
        disable_totp: bool,
    },
    /// Name an account as an operator of this server
    Operator {
        email: String,
        /// Take the title away instead
        #[arg(long)]
        revoke: bool,
    },
}

pub async fn run(task: Task) -> anyhow::Result<()> {
    let config = Config::read(|name| std::env::var(name).ok())?;
    config.ensure_database()?;
    let app = App::open(config, Clock::system()).await?;
    let (Task::ResetPassword { email, .. } | Task::Operator { email, .. }) = &task;
    let email = text::email("email", email)?;
    let user = accounts::by_email(&mut app.db.read(), &email)
        .await?
        .with_context(|| format!("no account has the address {email}"))?;
    match task {
        Task::ResetPassword { password_stdin, disable_totp, .. } => {
            let password = match password_stdin {
                true => std::io::stdin().lines().next().transpose()?.unwrap_or_default(),
                false => secrets::random_token()[..20].to_owned(),
            };
            let hash = app.passwords.hash("password", password.clone()).await?;
            accounts::set_password(&app, app.db.write().await?, &user, hash, None).await?;
            if disable_totp {
                accounts::disable_totp(&app, &user).await?;
            }
            eprintln!("{email} has a new password, and its devices are signed out.");
            if !password_stdin {
                println!("{password}");
            }
        }
        Task::Operator { revoke, .. } => {
            let mut db = app.db.write().await?;
            accounts::set_operator(&mut db, user.id, !revoke).await?;
            db.commit().await?;
            eprintln!(
                "{email} is {} operator of this server.",
                if revoke { "no longer an" } else { "now an" }
            );
        }
    }
    app.close().await;
    Ok(())
}
