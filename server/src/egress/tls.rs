//! TLS for checks: each with trust of its own, and a plain account of the certificate that it met.

use std::sync::{Arc, LazyLock, OnceLock};

use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
    client::{
        Resumption,
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_cert_signed_by_trust_anchor, verify_server_name,
    },
    crypto::{self, CryptoProvider},
    pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime, pem::PemObject},
    server::ParsedCertificate,
    sign::{CertifiedKey, SingleCertAndKey},
};
use tokio::net::TcpStream;
use tokio_rustls::{TlsConnector, client::TlsStream};
use x509_parser::{certificate::X509Certificate, extensions::GeneralName, prelude::FromDer};

use super::{Failure, display_name};
use crate::{clock, prelude::*, text};

static PROVIDER: LazyLock<Arc<CryptoProvider>> =
    LazyLock::new(|| crypto::aws_lc_rs::default_provider().into());

static SYSTEM_ROOTS: LazyLock<RootCertStore> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    roots
});

/// Whom a check trusts, and who it says that it is.
#[derive(Clone, Default)]
pub struct Trust {
    ignores_errors: bool,
    /// Trusted beside the system's: authorities, or a server's own certificate.
    authorities: Vec<CertificateDer<'static>>,
    identity: Option<Arc<CertifiedKey>>,
}

impl Trust {
    pub fn read(
        ignores_errors: bool,
        authorities: Option<&str>,
        certificate: Option<&str>,
        key: Option<&str>,
    ) -> Result<Self> {
        let identity = match (certificate, key) {
            (None, None) => None,
            (None, Some(_)) => {
                return Err(Error::invalid("client_certificate", "Add the key's certificate."));
            }
            (Some(_), None) => return Err(Error::invalid("client_key", "Add the certificate's key.")),
            (Some(certificate), Some(key)) => {
                let chain = certificates("client_certificate", certificate)?;
                let key = PrivateKeyDer::from_pem_slice(key.as_bytes()).map_err(|_| {
                    Error::invalid("client_key", "Paste a private key in PEM form, without a passphrase.")
                })?;
                let identity = CertifiedKey::from_der(chain, key, &PROVIDER);
                Some(
                    identity
                        .map_err(|_| Error::invalid("client_key", "This is not the certificate's key."))?,
                )
            }
        };
        let authorities = authorities.map(|pem| certificates("ca_certificate", pem)).transpose()?;
        Ok(Self {
            ignores_errors,
            authorities: authorities.unwrap_or_default(),
            identity: identity.map(Arc::new),
        })
    }

    /// For another site, which is not shown the client's certificate.
    pub fn anonymous(self) -> Self {
        Self { identity: None, ..self }
    }
}

fn certificates(field: &str, pem: &str) -> Result<Vec<CertificateDer<'static>>> {
    if pem.contains("PRIVATE KEY") {
        return Err(Error::invalid(field, "Leave the private key out: this field is shown again."));
    }
    let read = CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<Result<Vec<_>, _>>().ok();
    read.filter(|all| !all.is_empty() && all.iter().all(|der| X509Certificate::from_der(der).is_ok()))
        .ok_or_else(|| Error::invalid(field, "Paste a certificate in PEM form, from BEGIN CERTIFICATE on."))
}

/// One handshake, and what it learns of the server's certificate.
pub struct Handshake {
    trust: Trust,
    now: Time,
    expires_at: OnceLock<Time>,
    objection: OnceLock<Failure>,
}

impl Handshake {
    pub fn new(trust: Trust, now: Time) -> Arc<Self> {
        Arc::new(Self { trust, now, expires_at: OnceLock::new(), objection: OnceLock::new() })
    }

    /// Known even if the certificate was then refused.
    pub fn expires_at(&self) -> Option<Time> {
        self.expires_at.get().copied()
    }

    pub async fn run(
        self: &Arc<Self>,
        stream: TcpStream,
        host: &str,
        protocols: &[&str],
    ) -> Result<TlsStream<TcpStream>, Failure> {
        let name = ServerName::try_from(host.to_owned())
            .map_err(|_| Failure::Theirs("The host's name cannot be used with TLS".into()))?;
        let builder = ClientConfig::builder_with_provider(PROVIDER.clone())
            .with_safe_default_protocol_versions()
            .expect("the provider has the default versions")
            .dangerous()
            .with_custom_certificate_verifier(self.clone());
        let mut config = match &self.trust.identity {
            Some(identity) => {
                builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(identity.clone())))
            }
            None => builder.with_no_client_auth(),
        };
        config.resumption = Resumption::disabled();
        config.alpn_protocols = protocols.iter().map(|protocol| protocol.as_bytes().to_vec()).collect();
        let connected = TlsConnector::from(Arc::new(config)).connect(name, stream).await;
        connected.map_err(|error| self.objection.get().cloned().unwrap_or_else(|| error.into()))
    }

    fn object(
        &self,
        der: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
    ) -> Result<(), Failure> {
        let theirs = |words: String| Failure::Theirs(text::excerpt(&words, 300));
        let unreadable = || theirs("The certificate cannot be read".into());
        let (_, leaf) = X509Certificate::from_der(der).map_err(|_| unreadable())?;
        let [start, end] = [leaf.validity().not_before, leaf.validity().not_after]
            .map(|time| Time(time.timestamp().max(0).saturating_mul(1000)));
        self.expires_at.get_or_init(|| end);
        if self.trust.ignores_errors {
            return Ok(());
        } else if end < self.now {
            return Err(theirs(format!("The certificate expired {} ago", clock::spell(self.now.since(end)))));
        } else if start > self.now {
            let wait = clock::spell(start.since(self.now));
            return Err(theirs(format!("The certificate is not valid for another {wait}")));
        }
        let parsed = ParsedCertificate::try_from(der).map_err(|_| unreadable())?;
        if !self.trust.authorities.iter().any(|trusted| trusted == der)
            && let Err(error) = self.follow_chain(&parsed, chain)
        {
            if SYSTEM_ROOTS.is_empty() && self.trust.authorities.is_empty() {
                return Err(Failure::Ours("This machine has no root certificates to trust".into()));
            }
            return Err(theirs(distrust(&error, &leaf, chain)));
        }
        verify_server_name(&parsed, name).map_err(|_| {
            let wanted = display_name(&name.to_str(), None);
            theirs(match names(&leaf) {
                names if names.is_empty() => format!("The certificate is not for {wanted}"),
                names => format!("The certificate is not for {wanted} but for {names}"),
            })
        })
    }

    fn follow_chain(&self, leaf: &ParsedCertificate, chain: &[CertificateDer]) -> Result<(), rustls::Error> {
        let now = UnixTime::since_unix_epoch(self.now.since(Time(0)));
        let algorithms = PROVIDER.signature_verification_algorithms.all;
        let against = |roots| verify_server_cert_signed_by_trust_anchor(leaf, roots, chain, now, algorithms);
        if self.trust.authorities.is_empty() {
            return against(&SYSTEM_ROOTS);
        }
        let mut private = RootCertStore::empty();
        private.add_parsable_certificates(self.trust.authorities.clone());
        against(&private).or_else(|error| against(&SYSTEM_ROOTS).map_err(|_| error))
    }
}

fn distrust(error: &rustls::Error, leaf: &X509Certificate, chain: &[CertificateDer]) -> String {
    use CertificateError::*;
    let issuer = leaf.issuer().iter_common_name().find_map(|name| name.as_str().ok()).unwrap_or("its issuer");
    match error {
        _ if leaf.issuer() == leaf.subject() => "The certificate is self-signed, so it is not trusted".into(),
        rustls::Error::InvalidCertificate(Expired | ExpiredContext { .. }) => {
            "An intermediate certificate has expired".into()
        }
        // The last two mean that a trusted root has the name of the issuer but not its key.
        rustls::Error::InvalidCertificate(
            UnknownIssuer | BadSignature | UnsupportedSignatureAlgorithmForPublicKeyContext { .. },
        ) => match chain {
            [] => format!(
                "The certificate chain is incomplete: the server does not send the certificate of {issuer}, which is no trusted root"
            ),
            _ => format!("The certificate is not trusted: its chain, from {issuer}, reaches no trusted root"),
        },
        other => format!("The certificate is not valid: {other}"),
    }
}

fn names(certificate: &X509Certificate) -> String {
    let listed = certificate.subject_alternative_name().ok().flatten();
    let names = listed.iter().flat_map(|names| &names.value.general_names).filter_map(|name| match name {
        GeneralName::DNSName(name) => Some(display_name(name, None)),
        _ => None,
    });
    names.take(3).collect::<Vec<_>>().join(", ")
}

impl std::fmt::Debug for Handshake {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Handshake")
    }
}

impl ServerCertVerifier for Handshake {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _ocsp: &[u8],
        _system_time: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        self.object(leaf, chain, name).map(|()| ServerCertVerified::assertion()).map_err(|objection| {
            self.objection.get_or_init(|| objection);
            CertificateError::ApplicationVerificationFailure.into()
        })
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        if self.trust.ignores_errors {
            return Ok(HandshakeSignatureValid::assertion());
        }
        crypto::verify_tls12_signature(message, leaf, signed, &PROVIDER.signature_verification_algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        if self.trust.ignores_errors {
            return Ok(HandshakeSignatureValid::assertion());
        }
        crypto::verify_tls13_signature(message, leaf, signed, &PROVIDER.signature_verification_algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        PROVIDER.signature_verification_algorithms.supported_schemes()
    }
}
