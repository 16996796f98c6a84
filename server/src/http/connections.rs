//! Takes connections, and drops the clients that hold one without getting anywhere.

use std::{convert::Infallible, net::SocketAddr, pin::pin, time::Duration};

use axum::{Router, body::Body, extract::ConnectInfo, http::Request, response::Response, serve::Listener};
use futures_util::future::{Either, ready};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio_io_timeout::TimeoutWriter;
use tokio_util::task::TaskTracker;
use tower_http::timeout::{DeadlineBody, TimeoutBody};
use tower_service::Service;

use crate::prelude::*;

/// For a request's head, counted from the connection's start or its last reply.
const HEAD_TIMEOUT: Duration = Duration::from_secs(15);
/// The longest that a request's body, or the writing of a reply, may stand still.
const STALL_TIMEOUT: Duration = Duration::from_secs(30);
/// For a request's whole body, however steadily it drips. The largest upload then needs 35 KB a second.
const BODY_TIMEOUT: Duration = Duration::from_secs(600);

/// Answers those requests that need neither routing nor waiting.
pub type Shortcut = fn(&App, &Request<Incoming>) -> Option<Response>;

/// Returns when the app is stopped and the requests under way have finished.
pub async fn serve(
    app: App,
    mut listener: impl Listener<Addr = SocketAddr>,
    router: Router,
    shortcut: Shortcut,
) {
    let connections = TaskTracker::new();
    while let Some((stream, peer)) = app.stopping.run_until_cancelled(listener.accept()).await {
        let (stopping, app, router) = (app.stopping.child_token(), app.clone(), router.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            if let Some(response) = shortcut(&app, &request) {
                return Either::Left(ready(Ok::<_, Infallible>(response)));
            }
            request.extensions_mut().insert(ConnectInfo(peer));
            Either::Right(Box::pin(router.clone().call(request.map(|body| timed(Body::new(body))))))
        });
        let mut stream = TimeoutWriter::new(stream);
        stream.set_timeout(Some(STALL_TIMEOUT));
        connections.spawn(async move {
            let mut builder = http1::Builder::new();
            builder.timer(TokioTimer::new()).header_read_timeout(HEAD_TIMEOUT);
            let mut connection = pin!(builder.serve_connection(TokioIo::new(Box::pin(stream)), service));
            if stopping.run_until_cancelled(connection.as_mut()).await.is_none() {
                connection.as_mut().graceful_shutdown();
                let _ = connection.await;
            }
        });
    }
    drop(listener);
    connections.close();
    connections.wait().await;
}

fn timed(body: Body) -> Body {
    Body::new(DeadlineBody::new(BODY_TIMEOUT, TimeoutBody::new(STALL_TIMEOUT, body)))
}

#[cfg(test)]
mod tests {
    use futures_util::{StreamExt, stream};

    use super::*;

    async fn arrives(bytes: usize, seconds_apart: u64) -> bool {
        let drip = stream::repeat(" ").take(bytes).then(move |byte| async move {
            tokio::time::sleep(Duration::from_secs(seconds_apart)).await;
            Ok::<_, Infallible>(byte)
        });
        axum::body::to_bytes(timed(Body::from_stream(drip)), bytes).await.is_ok()
    }

    #[tokio::test(start_paused = true)]
    async fn a_body_may_be_slow_but_neither_stall_nor_drip_for_ever() {
        assert!(arrives(20, 29).await);
        assert!(!arrives(1, 31).await);
        assert!(!arrives(21, 29).await);
    }
}
