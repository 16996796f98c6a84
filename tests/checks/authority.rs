//! A private authority with an intermediate, and TLS servers that show its certificates.

use std::{net::SocketAddr, sync::Arc};

use rcgen::{BasicConstraints, Certificate, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{
        RootCertStore, ServerConfig, crypto::aws_lc_rs, pki_types::PrivateKeyDer,
        server::WebPkiClientVerifier,
    },
};

use super::{Script, play, serve};
use crate::harness::*;

pub struct Authority {
    root: CertifiedIssuer<'static, KeyPair>,
    intermediate: CertifiedIssuer<'static, KeyPair>,
}

pub struct Identity {
    pub chain: Vec<Certificate>,
    pub key: KeyPair,
}

/// It ends `hours` after the start of the test's clock.
fn parameters(name: &str, hours: i64) -> CertificateParams {
    let mut parameters = CertificateParams::new([name.to_owned()]).unwrap();
    parameters.distinguished_name.push(DnType::CommonName, name);
    let seconds = (time(START).0 / 1000 + hours * 3600) as u64;
    parameters.not_after = rcgen::date_time_ymd(1970, 1, 1) + std::time::Duration::from_secs(seconds);
    parameters
}

impl Authority {
    pub fn new() -> Self {
        let authority = |name| {
            let mut parameters = parameters(name, 100_000);
            parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
            parameters
        };
        let root = CertifiedIssuer::self_signed(authority("Root"), KeyPair::generate().unwrap()).unwrap();
        let intermediate =
            CertifiedIssuer::signed_by(authority("Middle"), KeyPair::generate().unwrap(), &root);
        Self { intermediate: intermediate.unwrap(), root }
    }

    pub fn pem(&self) -> String {
        self.root.pem()
    }

    pub fn issue(&self, name: &str, hours: i64) -> Identity {
        let key = KeyPair::generate().unwrap();
        let leaf = parameters(name, hours).signed_by(&key, &self.intermediate).unwrap();
        Identity { chain: vec![leaf, self.intermediate.as_ref().clone()], key }
    }
}

impl Identity {
    /// Marked as an authority, as `openssl req -x509` does.
    pub fn self_signed(name: &str, hours: i64) -> Self {
        let (key, mut parameters) = (KeyPair::generate().unwrap(), parameters(name, hours));
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self { chain: vec![parameters.self_signed(&key).unwrap()], key }
    }

    pub fn pem(&self) -> String {
        self.chain.iter().map(Certificate::pem).collect()
    }

    /// Answers any request with 200.
    pub async fn serve(&self) -> SocketAddr {
        self.serve_with(&[], None, "HTTP/1.0 200 OK\r\n\r\nok".into()).await
    }

    /// Plays `before` in the clear, wants a client certificate from `clients`, and closes abruptly after `reply`.
    pub async fn serve_with(&self, before: Script, clients: Option<&Authority>, reply: String) -> SocketAddr {
        let provider = Arc::new(aws_lc_rs::default_provider());
        let builder = ServerConfig::builder_with_provider(provider.clone())
            .with_safe_default_protocol_versions()
            .unwrap();
        let builder = match clients {
            None => builder.with_no_client_auth(),
            Some(authority) => {
                let mut roots = RootCertStore::empty();
                roots.add(authority.root.der().clone()).unwrap();
                let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider);
                builder.with_client_cert_verifier(verifier.build().unwrap())
            }
        };
        let chain = self.chain.iter().map(|certificate| certificate.der().clone()).collect();
        let config = builder.with_single_cert(chain, PrivateKeyDer::Pkcs8(self.key.serialize_der().into()));
        let acceptor = TlsAcceptor::from(Arc::new(config.unwrap()));
        serve(move |mut stream| {
            let (acceptor, reply) = (acceptor.clone(), reply.clone());
            async move {
                play(&mut stream, before).await?;
                match acceptor.accept(stream).into_fallible().await {
                    Ok(mut stream) => {
                        stream.read_buf(&mut Vec::with_capacity(4096)).await.ok()?;
                        stream.write_all(reply.as_bytes()).await.and(stream.flush().await).ok()
                    }
                    // Closing with the request unread would reset the connection before the alert is seen.
                    Err((_, mut stream)) => stream.read_to_end(&mut Vec::new()).await.ok().map(drop),
                }
            }
        })
        .await
    }
}
