//! The watch against a stand-in server.

mod following;
mod organizations;

use std::ops::Deref;

use serde_json::json;
use tempfile::{TempDir, tempdir};

use super::*;
use crate::outlet::Connection;
use crate::testing::{FakeKeychain, FakeServer, Recorder, Stream, incident};

const QUICK: Timing = Timing {
    silence: Duration::from_secs(60),
    first_retry: Duration::from_millis(1),
    longest_retry: Duration::from_millis(10),
    reread: Duration::from_secs(3600),
};

struct Watching {
    client: Arc<Client>,
    recorder: Arc<Recorder>,
    _home: TempDir,
}

impl Deref for Watching {
    type Target = Recorder;

    fn deref(&self) -> &Recorder {
        &self.recorder
    }
}

async fn watching(server: &FakeServer, timing: Timing) -> Watching {
    let client = Arc::new(server.signed_in_client(Arc::new(FakeKeychain::default())).await);
    let (recorder, home) = (Arc::new(Recorder::default()), tempdir().unwrap());
    let organizations_file = home.path().join("organizations.json");
    tokio::spawn(
        Watch { client: client.clone(), outlet: recorder.clone(), timing, organizations_file }.run(),
    );
    Watching { client, recorder, _home: home }
}

/// Takes the next connection, and waits until the app has caught up on it.
async fn next_live(server: &FakeServer, app: &Watching) -> Stream {
    let stream = server.next_stream().await;
    stream.send(1, "ready", json!({}));
    app.connection(&stream.organization, Connection::Live).await;
    stream
}

async fn live(server: &FakeServer) -> (Watching, Stream) {
    let app = watching(server, QUICK).await;
    let stream = next_live(server, &app).await;
    (app, stream)
}
