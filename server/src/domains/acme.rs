//! Gets one certificate from the operator's ACME authority, by the HTTP-01 challenge.

use std::{ops::Range, time::Duration};

use anyhow::{Context, bail};
use instant_acme::{
    Account, AuthorizationStatus, ChallengeType, Identifier, NewAccount, NewOrder, OrderStatus, RetryPolicy,
};
use uuid::Uuid;

use super::certificates;
use crate::{config::Https, prelude::*};

pub const DEADLINE: Duration = Duration::from_secs(120);

record! {
    struct StoredAccount in "acme_accounts" of Conn {
        directory: String,
        sealed_credentials: String,
    }
}

/// The chain and the key are PEM.
pub struct Issued {
    pub chain: String,
    pub key: String,
    pub valid: Range<Time>,
}

pub async fn issue(app: &App, https: &Https, host: &str) -> anyhow::Result<Issued> {
    tokio::time::timeout(DEADLINE, order(app, https, host))
        .await
        .context("the authority did not finish in time")?
}

async fn order(app: &App, https: &Https, host: &str) -> anyhow::Result<Issued> {
    let mut order =
        account(app, https).await?.new_order(&NewOrder::new(&[Identifier::Dns(host.into())])).await?;
    let mut authorizations = order.authorizations();
    while let Some(mut authorization) = authorizations.next().await.transpose()? {
        if authorization.status == AuthorizationStatus::Pending {
            let mut challenge = authorization
                .challenge(ChallengeType::Http01)
                .context("the authority offers no HTTP challenge")?;
            certificates::expect_challenge(
                app,
                host,
                &challenge.token,
                challenge.key_authorization().as_str(),
            )
            .await?;
            challenge.set_ready().await?;
        }
    }
    let patience = RetryPolicy::new().backoff(1.5).timeout(DEADLINE / 2);
    if order.poll_ready(&patience).await? != OrderStatus::Ready {
        bail!("the authority could not reach {host} on port 80; check that the name leads to this server");
    }
    let key = order.finalize().await?;
    let chain = order.poll_certificate(&patience).await?;
    let (_, leaf) = x509_parser::pem::parse_x509_pem(chain.as_bytes())
        .ok()
        .context("the authority sent no certificate")?;
    let validity = leaf.parse_x509()?.validity().clone();
    Ok(Issued {
        key,
        valid: Time(validity.not_before.timestamp() * 1000)..Time(validity.not_after.timestamp() * 1000),
        chain,
    })
}

async fn account(app: &App, https: &Https) -> anyhow::Result<Account> {
    let builder = https.root.as_ref().map_or_else(Account::builder, Account::builder_with_root)?;
    let stored = app.db.read().find::<StoredAccount>(&https.directory).await?;
    // An account that was sealed with a lost secret key is simply replaced.
    if let Some(credentials) =
        stored.and_then(|stored| app.secrets.open(Uuid::nil(), &stored.sealed_credentials).ok())
    {
        return Ok(builder.from_credentials(credentials).await?);
    }
    let contact = https.email.as_ref().map(|email| format!("mailto:{email}"));
    let contact = Vec::from_iter(contact.as_deref());
    let new = NewAccount { contact: &contact, terms_of_service_agreed: true, only_return_existing: false };
    let (account, credentials) = builder.create(&new, https.directory.clone(), None).await?;
    let mut db = app.db.write().await?;
    db.put(&StoredAccount {
        directory: https.directory.clone(),
        sealed_credentials: app.secrets.seal(Uuid::nil(), &credentials)?,
    })
    .await?;
    db.commit().await?;
    Ok(account)
}
