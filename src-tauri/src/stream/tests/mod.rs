//! The watch against a stand-in server.

mod acknowledging;
mod cover;
mod following;
mod organizations;
mod tray;

use std::ops::Deref;
use std::time::Duration;

use serde_json::json;
use tempfile::{TempDir, tempdir};
use tokio::task::JoinHandle;

use super::*;
use crate::outlet::Connection;
use crate::testing::{FakeKeychain, FakeServer, Recorder, Stream, incident};

const NEVER: Duration = Duration::from_secs(3600);
const QUICK: Timing = Timing {
    silence: Duration::from_secs(60),
    first_retry: Duration::from_millis(1),
    longest_retry: Duration::from_millis(10),
    reread: NEVER,
    tick: Duration::from_millis(5),
    sleep: NEVER,
    burst: Duration::from_millis(20),
    repeat: NEVER,
    unreachable: NEVER,
    presence: NEVER,
};

struct Watching {
    client: Arc<Client>,
    recorder: Arc<Recorder>,
    preferences: Arc<PreferenceStore>,
    acknowledgements: Arc<Acknowledgements>,
    task: JoinHandle<()>,
    home: TempDir,
}

impl Deref for Watching {
    type Target = Recorder;

    fn deref(&self) -> &Recorder {
        &self.recorder
    }
}

impl Watching {
    /// Gives the folder that a later start would find.
    async fn quit(self) -> TempDir {
        self.task.abort();
        self.task.await.unwrap_err();
        self.home
    }
}

async fn watching(server: &FakeServer, timing: Timing) -> Watching {
    watching_from(tempdir().unwrap(), server, timing).await
}

async fn watching_from(home: TempDir, server: &FakeServer, timing: Timing) -> Watching {
    let client = Arc::new(server.signed_in_client(Arc::new(FakeKeychain::default())).await);
    let recorder = Arc::new(Recorder::default());
    let preferences = Arc::new(PreferenceStore::load(home.path().join("preferences.json")));
    let acknowledgements = Arc::new(Acknowledgements::load(home.path().join("acknowledgements.json")));
    let watch = Watch {
        client: client.clone(),
        outlet: recorder.clone(),
        preferences: preferences.clone(),
        acknowledgements: acknowledgements.clone(),
        timing,
        organizations_file: home.path().join("organizations.json"),
    };
    Watching { client, recorder, preferences, acknowledgements, task: tokio::spawn(watch.run()), home }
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
