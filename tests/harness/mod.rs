//! A real server in the test's own process, on a manual clock and with an engine that the test steps.

mod client;
mod database;
mod hosted;
mod log;
mod mail;
mod peer;
mod process;
mod stream;
mod target;

use std::{collections::HashMap, net::SocketAddr, path::Path, time::Duration};

use belfry::embed::{App, Clock, Config, Engine, ManualClock, Time};
pub use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{net::TcpListener, task::JoinHandle};

pub use self::{
    client::{Client, Fields, PASSWORD, Reply},
    database::Database,
    hosted::{Hosted, WEBHOOK_SECRET},
    mail::{Letter, Smtp},
    peer::{Peer, spare_address},
    process::{Process, belfry},
    target::{Seen, Target},
};

pub const MINUTE: u64 = 60;
pub const HOUR: u64 = 3600;
pub const DAY: u64 = 86_400;
/// Where every test's clock starts.
pub const START: &str = "2026-03-10T12:00:00Z";

pub fn time(text: &str) -> Time {
    serde_json::from_value(json!(text)).unwrap()
}

/// Waits for something that another task or process brings about. The limit only ends a hung test.
pub async fn eventually<T>(what: &str, mut look: impl AsyncFnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(found) = look().await {
            return found;
        }
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
    panic!("gave up waiting for {what}");
}

pub struct World {
    pub node: Node,
    pub clock: ManualClock,
    pub database: Database,
    pub settings: HashMap<String, String>,
    folder: TempDir,
}

pub struct Node {
    pub app: App,
    pub engine: Engine,
    pub address: SocketAddr,
    server: JoinHandle<std::io::Result<()>>,
}

impl Node {
    async fn start(settings: &HashMap<String, String>, clock: &ManualClock) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let mut config = Config::read(|name| settings.get(name).cloned()).unwrap();
        config.bound_to(address);
        let app = App::open(config, Clock::Manual(clock.clone())).await.unwrap();
        let server = tokio::spawn(belfry::embed::serve(app.clone(), listener));
        Self { engine: Engine::new(app.clone()), app, address, server }
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }
}

impl World {
    pub async fn new() -> Self {
        Self::with(&[]).await
    }

    pub async fn with_smtp() -> (Self, Smtp) {
        let smtp = Smtp::start().await;
        (Self::with(&smtp.settings()).await, smtp)
    }

    pub async fn with(settings: &[(&str, &str)]) -> Self {
        log::watch();
        let folder = TempDir::new().unwrap();
        let database = Database::create(folder.path()).await;
        let defaults = [
            ("BELFRY_DATA_DIR", folder.path().to_str().unwrap()),
            ("BELFRY_DATABASE_URL", &database.url),
            ("BELFRY_OPEN_SIGNUP", "true"),
            ("BELFRY_RATE_LIMITS", "off"),
        ];
        let settings = defaults
            .iter()
            .chain(settings)
            .map(|(name, value)| (name.to_string(), value.to_string()))
            .collect();
        let clock = ManualClock::starting_at(time(START));
        Self { node: Node::start(&settings, &clock).await, clock, database, settings, folder }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn visitor(&self) -> Client {
        Client::new(self.node.url())
    }

    /// Registers `<name>@example.com` with an organization of that name.
    pub async fn owner(&self, name: &str) -> Client {
        self.visitor().register(name).await
    }

    pub async fn make_operator(&self, name: &str) {
        let sql = format!("UPDATE users SET is_operator = TRUE WHERE email = '{name}@example.com'");
        self.database.connect().await.run(&sql).await;
    }

    /// Sends what is due and takes the mail that was written to files, as it is without SMTP.
    pub async fn mail(&mut self) -> Vec<Letter> {
        self.step().await;
        Letter::take_from(&self.folder().join("mail"))
    }

    /// The token at the end of the link, containing `part`, in the mail that has just gone to `name`.
    pub async fn token_for(&mut self, name: &str, part: &str) -> String {
        let mail = self.mail().await;
        let letter = mail
            .iter()
            .rfind(|letter| letter.to == format!("{name}@example.com") && letter.text.contains(part));
        letter.expect("no such mail").link(part).rsplit('/').next().unwrap().to_owned()
    }

    /// Invites `<name>@example.com`, who registers with the invitation.
    pub async fn colleague(&mut self, inviter: &Client, name: &str, role: &str) -> Client {
        let email = format!("{name}@example.com");
        inviter.create("/invitations", json!({ "email": email, "role": role })).await;
        let form = json!({ "email": email, "password": PASSWORD, "invitation_token": self.token_for(name, "/join/").await });
        self.visitor().signed_in(self.visitor().create("/auth/register", form).await)
    }

    pub async fn second_node(&self) -> Node {
        Node::start(&self.settings, &self.clock).await
    }

    /// Drops the server as a crash would and starts another, to which `clients` are pointed.
    pub async fn restart(&mut self, clients: &mut [&mut Client]) {
        self.node.server.abort();
        self.node.app.stop();
        self.node.app.close().await;
        self.node = self.second_node().await;
        clients.iter_mut().for_each(|client| client.base = self.node.url());
    }

    /// Makes the next server start with another key. It waits out the last one's lease, as `belfry serve` does.
    pub fn lose_secret_key(&mut self) {
        self.settings.insert("BELFRY_SECRET_KEY".into(), "another key of at least 32 characters".into());
        self.skip(10);
    }

    /// Does all the work that is due.
    pub async fn step(&mut self) {
        self.node.engine.step().await.unwrap();
    }

    /// Lets time pass with the engine running.
    pub async fn run_for(&mut self, seconds: u64) {
        self.step().await;
        for _ in 0..seconds.div_ceil(5) {
            self.skip(5);
            self.step().await;
        }
    }

    /// Lets time pass with the engine standing still.
    pub fn skip(&self, seconds: u64) {
        self.clock.advance(Duration::from_secs(seconds));
    }

    /// Takes the errors that the server has logged, which would otherwise fail the test.
    pub fn logged_errors(&self) -> Vec<String> {
        log::take()
    }
}

impl Drop for World {
    fn drop(&mut self) {
        let errors = log::take();
        if std::thread::panicking() {
            eprintln!("the server logged: {errors:#?}");
        } else {
            assert!(errors.is_empty(), "the server logged errors: {errors:#?}");
        }
    }
}
