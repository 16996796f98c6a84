//! `/events`: the tenant's events as a resumable stream.

use std::{collections::VecDeque, convert::Infallible, time::Duration};

use axum::{
    http::HeaderMap,
    response::{IntoResponse, Sse, sse},
};
use tokio::sync::watch;

use crate::{accounts::presence::Watch, http::handler::*, orgs};

/// Also how often a quiet stream looks for a signal that was lost, and checks its access.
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
    let wake = access.app.signals.stream(access.belonging.id);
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
    let follower =
        Follower { _watch, access, wake, position, queue: VecDeque::new(), is_behind: true, is_ready: false };
    let stream = futures_util::stream::unfold(follower, async |mut follower| {
        let event = follower.next().await.inspect_err(|error| error.log("an event stream")).ok()??;
        Some((Ok::<_, Infallible>(event), follower))
    });
    Ok(([("x-accel-buffering", "no")], Sse::new(stream)))
}

struct Follower {
    _watch: Option<Watch>,
    access: Access,
    wake: watch::Receiver<()>,
    position: i64,
    queue: VecDeque<sse::Event>,
    is_behind: bool,
    is_ready: bool,
}

impl Follower {
    /// None ends the stream: the server is stopping, or the caller's access has ended.
    async fn next(&mut self) -> Result<Option<sse::Event>> {
        while self.queue.is_empty() {
            if !self.is_behind {
                tokio::select! {
                    () = self.access.app.stopping.cancelled() => return Ok(None),
                    _ = self.wake.changed() => {}
                    () = tokio::time::sleep(HEARTBEAT) => self.queue.push_back(sse::Event::default().comment("")),
                }
            }
            if !self.access.still_holds().await? {
                return Ok(None);
            }
            self.read().await?;
        }
        Ok(self.queue.pop_front())
    }

    async fn read(&mut self) -> Result {
        let mut db = self.access.read();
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
        Ok(())
    }

    fn push(&mut self, number: i64, kind: &str, data: &str) {
        self.position = number;
        self.queue.push_back(sse::Event::default().id(number.to_string()).event(kind).data(data));
    }
}
