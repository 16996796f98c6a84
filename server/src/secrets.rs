//! Keys derived from the server's secret: for signing, sealing and hashing tokens.

use std::{fs, io::Write, path::Path};

use anyhow::{Context, anyhow};
use aws_lc_rs::{aead, digest, hmac, rand};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use serde::{Serialize, de::DeserializeOwned};

use crate::{config::SECRET_KEY_MIN, error::Result};

pub struct Secrets {
    pub jwt_signing: jsonwebtoken::EncodingKey,
    pub jwt_checking: jsonwebtoken::DecodingKey,
    sealing: aead::LessSafeKey,
    links: hmac::Key,
}

impl Secrets {
    pub fn derive(secret: &str) -> anyhow::Result<Self> {
        let root = hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes());
        let key = |purpose: &str| hmac::sign(&root, purpose.as_bytes());
        let sealing = aead::UnboundKey::new(&aead::AES_256_GCM, key("sealing").as_ref());
        Ok(Self {
            jwt_signing: jsonwebtoken::EncodingKey::from_secret(key("jwt").as_ref())?,
            jwt_checking: jsonwebtoken::DecodingKey::from_secret(key("jwt").as_ref())?,
            sealing: aead::LessSafeKey::new(sealing.map_err(|_| anyhow!("cannot derive the sealing key"))?),
            links: hmac::Key::new(hmac::HMAC_SHA256, key("links").as_ref()),
        })
    }

    /// Encrypts a value for storage. It opens only for the same `owner`, so it cannot be moved to another row.
    pub fn seal(&self, owner: uuid::Uuid, value: &impl Serialize) -> Result<String> {
        let nonce = random::<{ aead::NONCE_LEN }>();
        let mut data = serde_json::to_vec(value)?;
        self.sealing
            .seal_in_place_append_tag(
                aead::Nonce::assume_unique_for_key(nonce),
                aead::Aad::from(owner),
                &mut data,
            )
            .map_err(|_| anyhow!("encryption failed"))?;
        Ok(BASE64.encode([&nonce, data.as_slice()].concat()))
    }

    pub fn open<T: DeserializeOwned>(&self, owner: uuid::Uuid, sealed: &str) -> Result<T> {
        let mut bytes = BASE64.decode(sealed).unwrap_or_default();
        let plain = bytes.split_first_chunk_mut().and_then(|(nonce, data)| {
            self.sealing
                .open_in_place(aead::Nonce::assume_unique_for_key(*nonce), aead::Aad::from(owner), data)
                .ok()
        });
        let plain = plain.with_context(|| {
            format!("cannot decrypt the settings of {owner}: has BELFRY_SECRET_KEY changed?")
        })?;
        Ok(serde_json::from_slice(plain)?)
    }

    /// Proof, for a link, that we issued `message`.
    pub fn sign(&self, message: &str) -> String {
        BASE64.encode(hmac::sign(&self.links, message.as_bytes()))
    }

    /// As `sign`, cut to 96 bits for a link that must fit an SMS.
    pub fn sign_short(&self, message: &str) -> String {
        self.sign(message)[..16].into()
    }

    pub fn verify_short(&self, message: &str, signature: &str) -> bool {
        aws_lc_rs::constant_time::verify_slices_are_equal(
            self.sign_short(message).as_bytes(),
            signature.as_bytes(),
        )
        .is_ok()
    }

    pub fn verify(&self, message: &str, signature: &str) -> bool {
        BASE64.decode(signature).is_ok_and(|tag| hmac::verify(&self.links, message.as_bytes(), &tag).is_ok())
    }
}

pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    rand::fill(&mut bytes).expect("the system's random source works");
    bytes
}

pub fn random_token() -> String {
    BASE64.encode(random::<32>())
}

/// What is stored in place of a random token.
pub fn fingerprint(token: impl AsRef<[u8]>) -> String {
    BASE64.encode(digest::digest(&digest::SHA256, token.as_ref()))
}

/// The secret kept in the data folder, made on first use.
pub fn stored_secret(data_dir: &Path) -> anyhow::Result<String> {
    let path = data_dir.join("secret.key");
    if !path.exists() {
        // Written whole and then linked into place, so that a crash or a second process never sees half a key.
        let mut file = tempfile::NamedTempFile::new_in(data_dir)?;
        file.write_all(random_token().as_bytes())?;
        file.as_file().sync_all()?;
        if let Err(failure) = file.persist_noclobber(&path)
            && !path.exists()
        {
            return Err(failure).with_context(|| format!("cannot write {}", path.display()));
        }
    }
    let secret = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    anyhow::ensure!(
        secret.trim().len() >= SECRET_KEY_MIN,
        "{} is damaged: restore it from a backup",
        path.display()
    );
    Ok(secret.trim().to_owned())
}

#[cfg(test)]
mod tests {
    use uuid::Uuid;

    use super::*;

    #[test]
    fn a_sealed_value_opens_only_with_its_key_and_owner() {
        let (secrets, owner) = (Secrets::derive("one").unwrap(), Uuid::now_v7());
        let sealed = secrets.seal(owner, &"hunter2").unwrap();
        assert_eq!(secrets.open::<String>(owner, &sealed).unwrap(), "hunter2");
        assert!(secrets.open::<String>(Uuid::now_v7(), &sealed).is_err());
        assert!(Secrets::derive("two").unwrap().open::<String>(owner, &sealed).is_err());
        assert!(secrets.open::<String>(owner, "").is_err());
    }
}
