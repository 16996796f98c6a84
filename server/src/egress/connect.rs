//! Opening a connection to one of a host's addresses.

use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use futures_util::{StreamExt, stream::FuturesUnordered};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
};

use super::{Failure, resolver::Addresses};

/// How long an address may stay silent before the next is tried beside it, as in RFC 8305.
const HEAD_START: Duration = Duration::from_millis(250);

text_enum! {
    #[derive(Default)]
    pub enum IpVersion {
        #[default]
        Any = "any",
        V4 = "ipv4",
        V6 = "ipv6",
    }
}

impl IpVersion {
    pub fn covers(self, address: IpAddr) -> bool {
        self == Self::Any || (self == Self::V4) == address.is_ipv4()
    }
}

pub trait Duplex: AsyncRead + AsyncWrite + Unpin + Send {}

impl<T: AsyncRead + AsyncWrite + Unpin + Send> Duplex for T {}

/// A connection, with or without TLS.
pub type Stream = Box<dyn Duplex>;

pub async fn connect(addresses: &Addresses, port: u16) -> Result<(TcpStream, SocketAddr), Failure> {
    let mut untried = addresses.iter().map(|address| SocketAddr::new(*address, port));
    let (mut attempts, mut failure) = (FuturesUnordered::new(), None);
    loop {
        attempts.extend(untried.next().map(async |address| (TcpStream::connect(address).await, address)));
        let ended = match untried.len() {
            0 => Ok(attempts.next().await),
            _ => tokio::time::timeout(HEAD_START, attempts.next()).await,
        };
        match ended {
            Ok(Some((Ok(stream), address))) => {
                stream.set_nodelay(true)?;
                return Ok((stream, address));
            }
            // The first says the most: a later one is often only a family that this machine lacks.
            Ok(Some((Err(error), _))) => drop(failure.get_or_insert(Failure::from(error))),
            Ok(None) => return Err(failure.expect("there is at least one address")),
            Err(_still_silent) => {}
        }
    }
}
