//! Keeps one server's refresh token in the OS keychain, and knows when that has failed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::Serialize;
use tokio::sync::Mutex;

use crate::origin::Origin;

const SERVICE: &str = "Belfry";

/// Long enough to type a password into the keychain's unlock prompt.
const READ_PATIENCE: Duration = Duration::from_secs(60);
/// Renewal waits for the write, so a prompt that nobody answers must not hold up alerts for long.
const WRITE_PATIENCE: Duration = Duration::from_secs(10);

/// Blocking access to a store of secrets.
pub trait Keychain: Send + Sync + 'static {
    fn get(&self, account: &str) -> keyring::Result<String>;
    fn set(&self, account: &str, secret: &str) -> keyring::Result<()>;
    fn delete(&self, account: &str) -> keyring::Result<()>;
}

pub struct OsKeychain;

impl Keychain for OsKeychain {
    fn get(&self, account: &str) -> keyring::Result<String> {
        keyring::Entry::new(SERVICE, account)?.get_password()
    }

    fn set(&self, account: &str, secret: &str) -> keyring::Result<()> {
        keyring::Entry::new(SERVICE, account)?.set_password(secret)
    }

    fn delete(&self, account: &str) -> keyring::Result<()> {
        keyring::Entry::new(SERVICE, account)?.delete_credential()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum TokenStore {
    Keychain,
    Memory,
}

pub struct Vault {
    keychain: Arc<dyn Keychain>,
    account: String,
    working: AtomicBool,
    /// Keeps calls in order even after their caller has stopped waiting.
    queue: Arc<Mutex<()>>,
}

impl Vault {
    pub fn new(keychain: Arc<dyn Keychain>, origin: &Origin) -> Self {
        Self { keychain, account: origin.to_string(), working: AtomicBool::new(true), queue: Arc::default() }
    }

    /// Where the sign-in lives, going by the last use of the keychain.
    pub fn store(&self) -> TokenStore {
        if self.working.load(Ordering::Relaxed) { TokenStore::Keychain } else { TokenStore::Memory }
    }

    pub async fn load(&self) -> Option<String> {
        self.call(READ_PATIENCE, |keychain, account| keychain.get(account)).await
    }

    pub async fn save(&self, token: String) {
        self.call(WRITE_PATIENCE, move |keychain, account| keychain.set(account, &token)).await;
    }

    pub async fn clear(&self) {
        self.call(WRITE_PATIENCE, |keychain, account| keychain.delete(account)).await;
    }

    async fn call<T: Send + 'static>(
        &self,
        patience: Duration,
        operation: impl FnOnce(&dyn Keychain, &str) -> keyring::Result<T> + Send + 'static,
    ) -> Option<T> {
        let (keychain, account, queue) = (self.keychain.clone(), self.account.clone(), self.queue.clone());
        let call = tokio::spawn(async move {
            let _turn = queue.lock().await;
            tokio::task::spawn_blocking(move || operation(&*keychain, &account)).await
        });
        let (working, value) = match tokio::time::timeout(patience, call).await {
            Ok(Ok(Ok(Ok(value)))) => (true, Some(value)),
            Ok(Ok(Ok(Err(keyring::Error::NoEntry)))) => (true, None),
            Ok(Ok(Ok(Err(error)))) => {
                tracing::warn!(%error, "the keychain cannot be used; the sign-in is kept in memory");
                (false, None)
            }
            _ => {
                tracing::warn!("the keychain does not answer; the sign-in is kept in memory");
                (false, None)
            }
        };
        self.working.store(working, Ordering::Relaxed);
        value
    }
}
