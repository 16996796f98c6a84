//! Why a request got no answer, in words that a tired person can act on and that hold no URL.

use std::{error::Error, io};

use hickory_resolver::net::{DnsError, NetError};
use rustls::{AlertDescription, CertificateError};

use super::policy::Refusal;
use crate::text;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Refused(Refusal),
    /// This machine's trouble, which says nothing about the target.
    #[error("{0}")]
    Ours(String),
    #[error("{0}")]
    Theirs(String),
}

impl Failure {
    pub(super) fn of_lookup(host: &str, error: &NetError) -> Self {
        let (host, _) = idna::domain_to_unicode(host);
        match error {
            NetError::Io(error) if is_exhaustion(error) => Self::of_io(error),
            _ if error.is_nx_domain() => Self::Theirs(format!("The name {host} does not exist in DNS")),
            NetError::Dns(DnsError::ResponseCode(code)) => {
                Self::Theirs(format!("The name server answers \"{code}\" for {host}"))
            }
            NetError::Timeout => Self::Theirs(format!("The name server does not answer for {host}")),
            _ => Self::Theirs(format!("The DNS lookup of {host} failed: {error}")),
        }
    }

    fn of_io(error: &io::Error) -> Self {
        use io::ErrorKind::*;
        if is_exhaustion(error) {
            return Self::Ours(format!("This machine could not open a connection: {error}"));
        }
        Self::Theirs(match error.kind() {
            ConnectionRefused => "Connection refused".into(),
            ConnectionReset | ConnectionAborted | BrokenPipe => "The connection was reset".into(),
            UnexpectedEof => "The connection closed before the reply was complete".into(),
            HostUnreachable | NetworkUnreachable => "No route to the host".into(),
            TimedOut => "The connection timed out".into(),
            _ => text::excerpt(&format!("The request failed: {error}"), 300),
        })
    }

    fn of_tls(error: &rustls::Error) -> Self {
        use CertificateError::*;
        Self::Theirs(match error {
            rustls::Error::InvalidCertificate(problem) => match problem {
                Expired | ExpiredContext { .. } => "The certificate has expired".into(),
                NotValidYet | NotValidYetContext { .. } => "The certificate is not valid yet".into(),
                NotValidForName | NotValidForNameContext { .. } => {
                    "The certificate is for another name".into()
                }
                // The last two mean that a trusted root has the name of the issuer but not its key.
                UnknownIssuer | BadSignature | UnsupportedSignatureAlgorithmForPublicKeyContext { .. } => {
                    "The certificate is not trusted: its chain is incomplete or its issuer unknown".into()
                }
                other => text::excerpt(&format!("The certificate is not valid: {other}"), 300),
            },
            rustls::Error::InvalidMessage(_) => {
                "The reply is not TLS. Is this a port without encryption?".into()
            }
            rustls::Error::AlertReceived(AlertDescription::CertificateRequired) => {
                "The server requires a client certificate".into()
            }
            rustls::Error::AlertReceived(
                AlertDescription::BadCertificate
                | AlertDescription::UnknownCA
                | AlertDescription::CertificateUnknown
                | AlertDescription::CertificateExpired,
            ) => "The server refuses the client certificate".into(),
            rustls::Error::AlertReceived(AlertDescription::ProtocolVersion)
            | rustls::Error::PeerIncompatible(_) => {
                "The server offers no current TLS version or cipher".into()
            }
            other => text::excerpt(&format!("The TLS handshake failed: {other}"), 300),
        })
    }

    /// From the deepest cause that says something.
    pub fn of(mut cause: &(dyn Error + 'static)) -> Self {
        loop {
            match cause.downcast_ref::<hyper::Error>() {
                Some(http) if http.is_parse() => return Self::Theirs("The reply is not HTTP".into()),
                Some(http) if http.is_incomplete_message() => {
                    return Self::of_io(&io::ErrorKind::UnexpectedEof.into());
                }
                _ => {}
            }
            if let Some(failure) = cause.downcast_ref::<Failure>() {
                return failure.clone();
            }
            if let Some(tls) = cause.downcast_ref::<rustls::Error>() {
                return Self::of_tls(tls);
            }
            // An io::Error's `source` skips the error that it wraps.
            let io = cause.downcast_ref::<io::Error>();
            match (io.and_then(|io| io.get_ref()), cause.source(), io) {
                (Some(wrapped), ..) => cause = wrapped,
                (None, Some(source), _) => cause = source,
                (None, None, Some(io)) => return Self::of_io(io),
                (None, None, None) => {
                    return Self::Theirs(text::excerpt(&format!("The request failed: {cause}"), 300));
                }
            }
        }
    }
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        Self::of(&error.without_url())
    }
}

impl From<hyper::Error> for Failure {
    fn from(error: hyper::Error) -> Self {
        Self::of(&error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::of(&error)
    }
}

/// Out of memory, file descriptors (ENFILE, EMFILE) or Windows sockets (WSAEMFILE, WSAENOBUFS).
fn is_exhaustion(error: &io::Error) -> bool {
    let codes = if cfg!(windows) { [10024, 10055] } else { [23, 24] };
    error.kind() == io::ErrorKind::OutOfMemory
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}
