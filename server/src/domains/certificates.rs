//! Certificates: which hosts need one, when each is due, and the keys that HTTPS is served with.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    sync::Arc,
};

use parking_lot::RwLock;
use rustls::{
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    sign::CertifiedKey,
};
use uuid::Uuid;

use super::acme;
use crate::{
    change,
    clock::{HOUR, MINUTE},
    db::Lock,
    orgs, pages,
    prelude::*,
    signals::Signal,
    text,
};

record! {
    pub struct Certificate in "certificates" of Conn {
        host: String,
        chain: Option<String>,
        sealed_key: Option<String>,
        pub expires_at: Option<Time>,
        challenge_token: Option<String>,
        challenge_answer: Option<String>,
        failures: i64,
        pub last_error: Option<String>,
        due_at: Time,
    }
}

impl Certificate {
    /// One that was sealed with a lost secret key is of no use, however long it has left.
    fn is_lost(&self, app: &App) -> bool {
        self.sealed_key.as_ref().is_some_and(|key| app.secrets.open::<String>(Uuid::nil(), key).is_err())
    }

    fn is_due(&self, app: &App) -> bool {
        self.due_at <= app.now() || self.is_lost(app)
    }
}

/// A host's certificate and key, as they are stored.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Sealed {
    host: String,
    chain: String,
    key: String,
}

#[derive(Default)]
pub struct Keyring(RwLock<HashMap<String, (Sealed, Arc<CertifiedKey>)>>);

impl Keyring {
    pub(super) fn sealed(&self) -> Vec<Sealed> {
        self.0.read().values().map(|(sealed, _)| sealed.clone()).collect()
    }

    pub(super) fn add(&self, app: &App, sealed: Sealed) {
        if self.0.read().get(&sealed.host).is_none_or(|(known, _)| *known != sealed) {
            match open(app, &sealed.chain, &sealed.key) {
                Ok(key) => drop(self.0.write().insert(sealed.host.clone(), (sealed, Arc::new(key)))),
                Err(error) => {
                    tracing::warn!(%error, host = sealed.host, "a stored certificate cannot be used")
                }
            }
        }
    }

    pub fn get(&self, host: &str) -> Option<Arc<CertifiedKey>> {
        self.0.read().get(host).map(|(_, key)| key.clone())
    }

    pub(super) async fn reload(&self, app: &App) -> Result {
        if app.config.https.is_none() {
            return Ok(());
        }
        for Certificate { host, chain, sealed_key, .. } in app.db.read().query(Certificate::select()).await? {
            if let Some((chain, key)) = chain.zip(sealed_key) {
                self.add(app, Sealed { host, chain, key });
            }
        }
        Ok(())
    }
}

fn open(app: &App, chain: &str, sealed_key: &str) -> anyhow::Result<CertifiedKey> {
    let key = PrivateKeyDer::from_pem_slice(app.secrets.open::<String>(Uuid::nil(), sealed_key)?.as_bytes())?;
    let chain = CertificateDer::pem_slice_iter(chain.as_bytes()).collect::<Result<_, _>>()?;
    Ok(CertifiedKey::from_der(chain, key, &rustls::crypto::aws_lc_rs::default_provider())?)
}

/// The server's own host first, since an authority's rate limits may not let all of them through.
async fn wanted(app: &App) -> Result<Vec<String>> {
    let mut db = app.db.read();
    let organizations: HashMap<_, _> =
        orgs::all(&mut db).await?.into_iter().map(|each| (each.id, each)).collect();
    let mut hosts = BTreeSet::new();
    for Across { row: page, scope } in pages::every_public(&mut db).await? {
        let Some(organization) = organizations.get(&scope.organization()).filter(|_| page.is_served()) else {
            continue;
        };
        hosts.extend(page.custom_domain.clone().filter(|_| page.domain_verified_at.is_some()));
        hosts.extend(super::subdomain(app, organization, &page));
    }
    Ok(text::domain("", super::own_host(app)).into_iter().chain(hosts).collect())
}

/// Issues the certificates that are missing, and renews those two thirds through their lives.
pub async fn certify_due(app: &App) -> Result {
    let Some(https) = &app.config.https else { return Ok(()) };
    let stored: Vec<Certificate> = app.db.read().query(Certificate::select()).await?;
    let settled: HashSet<_> = stored.iter().filter(|each| !each.is_due(app)).map(|each| &each.host).collect();
    for host in wanted(app).await?.iter().filter(|host| !settled.contains(host)) {
        let Some(mut certificate) = lease(app, host).await? else { continue };
        match acme::issue(app, https, host).await {
            Ok(issued) => {
                tracing::info!(host, "a certificate was issued");
                certificate.sealed_key = Some(app.secrets.seal(Uuid::nil(), &issued.key)?);
                (certificate.chain, certificate.expires_at) = (Some(issued.chain), Some(issued.valid.end));
                (certificate.failures, certificate.last_error) = (0, None);
                certificate.due_at = app.now() + issued.valid.end.since(issued.valid.start) * 2 / 3;
            }
            Err(error) => {
                tracing::warn!(host, error = format!("{error:#}"), "no certificate could be issued");
                certificate.last_error = Some(text::excerpt(&format!("{error:#}"), 500));
                certificate.due_at = app.now() + (MINUTE * (5 << certificate.failures.min(8))).min(HOUR * 6);
                certificate.failures += 1;
            }
        }
        let mut db = app.db.write().await?;
        db.save(&certificate).await?;
        change::commit(app, db, vec![Signal::Domains]).await?;
        app.hosts.keyring.reload(app).await?;
    }
    Ok(())
}

/// Takes a host's turn if it is due, so that no other node orders the same certificate.
async fn lease(app: &App, host: &str) -> Result<Option<Certificate>> {
    let (mut db, now) = (app.db.write().await?, app.now());
    db.lock(Lock::Leases).await?;
    let mut stored = db.find(host).await?.unwrap_or(Certificate {
        host: host.into(),
        chain: None,
        sealed_key: None,
        expires_at: None,
        challenge_token: None,
        challenge_answer: None,
        failures: 0,
        last_error: None,
        due_at: now,
    });
    if !stored.is_due(app) {
        return Ok(None);
    }
    if stored.is_lost(app) {
        (stored.chain, stored.sealed_key, stored.expires_at) = (None, None, None);
    }
    let leased = Certificate {
        due_at: now + acme::DEADLINE * 2,
        challenge_token: None,
        challenge_answer: None,
        ..stored
    };
    db.put(&leased).await?;
    db.commit().await.map(|()| Some(leased))
}

/// Stored, since the authority may ask any node.
pub(super) async fn expect_challenge(app: &App, host: &str, token: &str, answer: &str) -> Result {
    let mut db = app.db.write().await?;
    let values = vec![("challenge_token", token.into()), ("challenge_answer", answer.into())];
    db.update::<Certificate>(sea_query::ExprTrait::eq(col("host"), host), values).await?;
    db.commit().await
}

pub async fn challenge_answer(app: &App, host: &str, token: &str) -> Result<String> {
    let certificate = app.db.read().find::<Certificate>(host).await?;
    let asked = certificate.filter(|certificate| certificate.challenge_token.as_deref() == Some(token));
    asked.and_then(|certificate| certificate.challenge_answer).ok_or_else(|| Error::not_found("challenge"))
}
