//! The app without its window: the chosen server, its client, and the task that watches it.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::sync::{Mutex, OnceCell};
use tokio::task::JoinHandle;

use crate::acknowledgements::Acknowledgements;
use crate::alerts::Alert;
use crate::api::{Client, SignIn};
use crate::error::{Error, Result};
use crate::json_file;
use crate::origin::Origin;
use crate::outlet::{Message, Outlet};
use crate::preferences::PreferenceStore;
use crate::stream::{Timing, Watch};
use crate::vault::{Keychain, TokenStore};

const SETTINGS_FILE: &str = "settings.json";
const ORGANIZATIONS_FILE: &str = "organizations.json";
const PREFERENCES_FILE: &str = "preferences.json";
const ACKNOWLEDGEMENTS_FILE: &str = "acknowledgements.json";

/// Quitting does not wait longer for a server that may be down.
const FAREWELL: Duration = Duration::from_secs(2);

/// Mirrored by `Session` in `ui/src/platform/types.ts`.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Session {
    server_url: Option<String>,
    signed_in: bool,
    token_store: TokenStore,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Settings {
    server_url: Option<String>,
}

pub struct App {
    pub preferences: Arc<PreferenceStore>,
    pub acknowledgements: Arc<Acknowledgements>,
    folder: PathBuf,
    /// From `BELFRY_URL`; it outranks the saved server for this run.
    preset: Option<Origin>,
    keychain: Arc<dyn Keychain>,
    outlet: Arc<dyn Outlet>,
    server: OnceCell<Mutex<Option<Server>>>,
}

struct Server {
    client: Arc<Client>,
    watcher: JoinHandle<()>,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.watcher.abort();
    }
}

impl App {
    pub fn new(
        folder: PathBuf,
        preset: Option<Origin>,
        keychain: Arc<dyn Keychain>,
        outlet: Arc<dyn Outlet>,
    ) -> Self {
        let preferences = Arc::new(PreferenceStore::load(folder.join(PREFERENCES_FILE)));
        let acknowledgements = Arc::new(Acknowledgements::load(folder.join(ACKNOWLEDGEMENTS_FILE)));
        Self { preferences, acknowledgements, folder, preset, keychain, outlet, server: OnceCell::new() }
    }

    /// Starts watching, and keeps the console told of the preferences.
    pub async fn run(&self, in_background: bool) -> Infallible {
        let mut changes = self.preferences.subscribe();
        let session =
            self.session().await.inspect_err(|error| tracing::error!(?error, "could not start watching"));
        // With no window to show the sign-in form, a locked keychain would pass for a quiet night.
        if in_background && !session.is_ok_and(|session| session.signed_in) {
            self.outlet.alert(self.preferences.get().soften(Alert::signed_out()));
        }
        let relay = async {
            loop {
                changes.changed().await.ok();
                self.outlet.publish(Message::PreferencesChanged);
            }
        };
        tokio::select! {
            never = relay => never,
            never = self.preferences.end_mutes() => never,
        }
    }

    /// Stops watching and tells the server, so that it pages the person another way from now on.
    pub async fn stop(&self) {
        let farewell = async {
            let mut server = self.server.get()?.lock().await;
            let Server { client, watcher } = server.as_mut()?;
            watcher.abort();
            watcher.await.ok();
            if *client.sign_in().borrow() == SignIn::Active {
                client.report_presence(false).await;
            }
            Some(())
        };
        tokio::time::timeout(FAREWELL, farewell).await.ok();
    }

    /// The first call restores the saved sign-in and starts watching.
    pub async fn session(&self) -> Result<Session> {
        Ok(match &*self.server().await?.lock().await {
            Some(Server { client, .. }) => Session {
                server_url: Some(client.origin().to_string()),
                signed_in: *client.sign_in().borrow() == SignIn::Active,
                token_store: client.token_store(),
            },
            None => Session { server_url: None, signed_in: false, token_store: TokenStore::Keychain },
        })
    }

    pub async fn client(&self) -> Result<Arc<Client>> {
        self.server().await?.lock().await.as_ref().map(|server| server.client.clone()).ok_or(Error::NoServer)
    }

    pub async fn choose_server(&self, address: &str) -> Result<Session> {
        let origin: Origin = address.parse()?;
        let client = Client::new(origin.clone(), self.keychain.clone())?;
        match client.identify().await {
            // Falling back to plain HTTP unasked would send the password in the clear.
            Err(Error::Unreachable(_)) if !address.contains("://") && !origin.is_loopback() => {
                return Err(Error::NoHttps(origin));
            }
            outcome => outcome?,
        };

        let mut server = self.server().await?.lock().await;
        self.save(&origin)?;
        // A sign-in that lives only in memory would not survive a change of client.
        if server.as_ref().is_none_or(|server| *server.client.origin() != origin) {
            *server = None;
            *server = Some(self.connect(client).await);
        }
        drop(server);
        self.session().await
    }

    /// Names the single sign-on of a server that has only been typed, without choosing it.
    pub async fn sso_provider(&self, address: &str) -> Result<Option<String>> {
        let client = Client::new(address.parse()?, self.keychain.clone())?;
        Ok(client.sso_provider().await?.map(|provider| provider.name))
    }

    async fn server(&self) -> Result<&Mutex<Option<Server>>> {
        let restore = || async {
            let saved = self.settings().server_url.and_then(|url| url.parse().ok());
            // So that a later start from a launcher, without the variable, finds the same server.
            if let (None, Some(preset)) = (&saved, &self.preset)
                && let Err(error) = self.save(preset)
            {
                tracing::warn!(%error);
            }
            Ok(Mutex::new(match self.preset.clone().or(saved) {
                Some(origin) => Some(self.connect(Client::new(origin, self.keychain.clone())?).await),
                None => None,
            }))
        };
        self.server.get_or_try_init(restore).await
    }

    async fn connect(&self, client: Client) -> Server {
        client.restore().await;
        let client = Arc::new(client);
        let watch = Watch {
            client: client.clone(),
            outlet: self.outlet.clone(),
            preferences: self.preferences.clone(),
            acknowledgements: self.acknowledgements.clone(),
            timing: Timing::default(),
            organizations_file: self.folder.join(ORGANIZATIONS_FILE),
        };
        Server { client, watcher: tokio::spawn(watch.run()) }
    }

    fn settings(&self) -> Settings {
        json_file::load(&self.folder.join(SETTINGS_FILE))
    }

    fn save(&self, origin: &Origin) -> Result<()> {
        let mut settings = self.settings();
        settings.server_url = Some(origin.to_string());
        json_file::save(&self.folder.join(SETTINGS_FILE), &settings).map_err(Error::SaveSettings)
    }
}

#[cfg(test)]
mod tests {
    use tempfile::{TempDir, tempdir};

    use super::*;
    use crate::testing::{FakeKeychain, FakeServer, Recorder, request};

    fn launch(home: &TempDir, preset: Option<Origin>) -> App {
        let keychain = FakeKeychain::default();
        keychain.set_missing(true);
        App::new(home.path().join("belfry"), preset, Arc::new(keychain), Arc::new(Recorder::default()))
    }

    async fn server_url(app: App) -> Option<String> {
        app.session().await.unwrap().server_url
    }

    #[tokio::test]
    async fn the_chosen_server_is_there_after_a_restart() {
        let (home, server) = (tempdir().unwrap(), FakeServer::start().await);
        assert_eq!(server_url(launch(&home, None)).await, None);

        launch(&home, None).choose_server(&server.origin().to_string()).await.unwrap();

        assert_eq!(server_url(launch(&home, None)).await, Some(server.origin().to_string()));
    }

    #[tokio::test]
    async fn a_preset_server_outranks_the_saved_one_without_replacing_it() {
        let (home, first, second) =
            (tempdir().unwrap(), FakeServer::start().await, FakeServer::start().await);
        let (first, second) = (first.origin(), second.origin());

        assert_eq!(server_url(launch(&home, Some(first.clone()))).await, Some(first.to_string()));
        assert_eq!(server_url(launch(&home, Some(second.clone()))).await, Some(second.to_string()));
        assert_eq!(server_url(launch(&home, None)).await, Some(first.to_string()));
    }

    #[tokio::test]
    async fn a_server_that_is_not_belfry_is_not_saved() {
        let (home, server) = (tempdir().unwrap(), FakeServer::start().await);
        server.state().impostor = true;

        let refusal = launch(&home, None).choose_server(&server.origin().to_string()).await;

        assert!(matches!(refusal, Err(Error::NotBelfry(_))));
        assert_eq!(server_url(launch(&home, None)).await, None);
    }

    #[tokio::test]
    async fn quitting_tells_the_server_that_nobody_is_watching() {
        let (home, server) = (tempdir().unwrap(), FakeServer::start().await);
        let app = launch(&home, Some(server.origin()));
        app.client().await.unwrap().forward(request("POST", "/auth/login")).await.unwrap();
        let stream = server.next_stream().await;
        stream.send(1, "ready", serde_json::json!({}));
        server.comes_to("presence", |state| state.presence == [true]).await;

        app.stop().await;

        assert_eq!(server.state().presence, [true, false]);
    }

    #[tokio::test]
    async fn a_sign_in_stays_with_its_server() {
        let (home, first, second) =
            (tempdir().unwrap(), FakeServer::start().await, FakeServer::start().await);
        let app = launch(&home, Some(first.origin()));
        app.client().await.unwrap().forward(request("POST", "/auth/login")).await.unwrap();

        assert!(app.choose_server(&first.origin().to_string()).await.unwrap().signed_in);
        assert!(!app.choose_server(&second.origin().to_string()).await.unwrap().signed_in);

        app.client().await.unwrap().forward(request("GET", "/auth/me")).await.unwrap();
        assert!(!second.state().last_headers.contains_key("authorization"));
    }
}
