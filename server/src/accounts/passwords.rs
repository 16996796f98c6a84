//! Argon2id, off the async threads and a few at a time, since each hash takes 19 MiB.

use std::sync::Arc;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use tokio::sync::Semaphore;

use crate::prelude::*;

const LENGTH: std::ops::RangeInclusive<usize> = 8..=1024;

pub struct Passwords(Arc<Semaphore>);

impl Default for Passwords {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(2)))
    }
}

impl Passwords {
    pub async fn hash(&self, field: &str, password: String) -> Result<String> {
        if !LENGTH.contains(&password.chars().count()) {
            return Err(Error::invalid(
                field,
                format!("Use {} to {} characters.", LENGTH.start(), LENGTH.end()),
            ));
        }
        let hash = self.in_turn(move || Argon2::default().hash_password(&canonical(&password))).await?;
        Ok(hash.map_err(Error::internal)?.to_string())
    }

    /// With no hash to compare, does the same work and says no.
    pub async fn verify(&self, password: String, hash: Option<String>) -> Result<bool> {
        self.in_turn(move || match hash.and_then(|hash| PasswordHash::new(&hash).ok()) {
            Some(hash) => Argon2::default().verify_password(&canonical(&password), &hash).is_ok(),
            None => {
                let _ = std::hint::black_box(Argon2::default().hash_password(&canonical(&password)));
                false
            }
        })
        .await
    }

    async fn in_turn<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        // The permit goes with the work, which continues even if the client hangs up.
        let permit = self.0.clone().acquire_owned().await.map_err(Error::internal)?;
        Ok(tokio::task::spawn_blocking(move || (work(), permit).0).await?)
    }
}

/// Keyboards differ in how they spell `é` and full-width letters, and one password must work on all of them.
fn canonical(password: &str) -> Vec<u8> {
    icu_normalizer::ComposingNormalizerBorrowed::new_nfkc().normalize(password).into_owned().into_bytes()
}
