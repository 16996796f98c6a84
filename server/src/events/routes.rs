//! `/events`: the tenant's events as a resumable stream.

use std::{collections::VecDeque, convert::Infallible, time::Duration};

use axum::{
    http::HeaderMap,
    response::{IntoResponse, Sse, sse},
};

use super::feed::{self, Subscription};
use crate::{
    accounts::presence::Watch,
    http::{Pass, handler::*},
    orgs,
};

const HEARTBEAT: Duration = Duration::from_secs(15);

pub fn routes() -> Routes {
    Routes::new().routes(routes!(stream_events))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Listener {
    /// With `desktop`, the end of this stream withdraws what `/account/presence` has said.
    client: Option<String>,
}

/// Follow events as they happen
///
/// Server-sent events, resumed with `Last-Event-ID`. `ready` follows the replay of what was
/// missed. `resync` says that the missed events are no longer kept: reload everything. A comment
/// comes every 15 seconds while all is quiet.
#[utoipa::path(get, path = "/events", tag = "events", params(("Last-Event-ID" = Option<String>, Header), Listener),
    responses((status = 200, body = String, content_type = "text/event-stream")))]
async fn stream_events(
    access: Access,
    Query(listener): Query<Listener>,
    headers: HeaderMap,
) -> Result<impl IntoResponse> {
    // Listening starts before reading, so that no commit falls between the two.
    let (scope, pass) = (access.scope(), access.pass());
    let subscription = feed::subscribe(&access.app, scope, pass);
    let position = match headers.get("last-event-id").filter(|value| !value.is_empty()) {
        Some(value) => value
            .to_str()
            .ok()
            .and_then(|id| id.trim().parse().ok())
            .filter(|id| *id >= 0)
            .unwrap_or(i64::MAX),
        None => orgs::last_event(&mut access.read()).await?,
    };
    let _watch = access
        .sign_in()
        .filter(|_| listener.client.as_deref() == Some("desktop"))
        .map(|id| Watch(access.app.clone(), id));
    let (app, queue) = (access.app, VecDeque::new());
    app.metrics.event_streams.inc();
    let follower = Follower {
        _watch,
        app,
        scope,
        pass,
        subscription,
        position,
        queue,
        is_behind: true,
        is_ready: false,
    };
    let stream = futures_util::stream::unfold(follower, async |mut follower| {
        let event = follower.next().await.inspect_err(|error| error.log("an event stream")).ok()??;
        Some((Ok::<_, Infallible>(event), follower))
    });
    Ok(([("x-accel-buffering", "no")], Sse::new(stream)))
}

struct Follower {
    _watch: Option<Watch>,
    app: App,
    scope: Scope,
    pass: Pass,
    subscription: Subscription,
    position: i64,
    queue: VecDeque<sse::Event>,
    is_behind: bool,
    is_ready: bool,
}

impl Follower {
    /// None ends the stream: the server is stopping, or the caller's access has ended.
    async fn next(&mut self) -> Result<Option<sse::Event>> {
        while self.queue.is_empty() {
            if self.is_behind {
                // Boxed, or every idle stream would hold the memory for it.
                if !Box::pin(self.catch_up()).await? {
                    return Ok(None);
                }
                continue;
            }
            // A feed that has failed or stopped closes its channel.
            match tokio::time::timeout(HEARTBEAT, self.subscription.recent.changed()).await {
                Ok(Ok(())) if self.take_recent() => {}
                Ok(_) => return Ok(None),
                Err(_quiet) => return Ok(Some(sse::Event::default().comment(""))),
            }
        }
        Ok(self.queue.pop_front())
    }

    /// Both this and `catch_up` say whether the access still stands.
    fn take_recent(&mut self) -> bool {
        let recent = self.subscription.recent.borrow();
        for event in &recent.events {
            if event.number == self.position + 1 {
                self.position = event.number;
                self.queue.push_back(frame(event.number, &event.kind, &event.data));
            }
        }
        self.is_behind = self.position < recent.position;
        !self.subscription.has_lapsed()
    }

    async fn catch_up(&mut self) -> Result<bool> {
        if !Pass::lapsed(&self.app, self.scope, vec![self.pass]).await?.is_empty() {
            return Ok(false);
        }
        let mut db = self.app.db.read().scoped(self.scope);
        let latest = orgs::last_event(&mut db).await?;
        let events =
            if self.position < latest { super::after(&mut db, self.position).await? } else { Vec::new() };
        let mut is_whole = self.position == latest || !events.is_empty();
        for event in events {
            is_whole &= event.number == self.position + 1;
            if is_whole {
                self.push(event.number, &event.kind, &event.data);
            }
        }
        if !is_whole {
            self.push(latest, "resync", "{}");
        }
        self.is_behind = self.position < latest;
        if !self.is_behind && !std::mem::replace(&mut self.is_ready, true) {
            self.push(self.position, "ready", "{}");
        }
        Ok(true)
    }

    fn push(&mut self, number: i64, kind: &str, data: &str) {
        self.position = number;
        self.queue.push_back(frame(number, kind, data));
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.app.metrics.event_streams.dec();
    }
}

fn frame(number: i64, kind: &str, data: &str) -> sse::Event {
    sse::Event::default().id(number.to_string()).event(kind).data(data)
}
