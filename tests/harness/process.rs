//! The real `belfry` binary, on the real clock.

use std::{
    fs::File,
    net::SocketAddr,
    process::{Child, Command, ExitStatus, Stdio},
};

use tempfile::TempDir;

use super::{Client, Database, eventually};

/// With no settings at all.
pub fn belfry(arguments: &[&str], folder: &std::path::Path) -> Command {
    let binary = std::env::current_exe().unwrap().parent().unwrap().with_file_name("belfry");
    assert!(binary.exists(), "build the server first; scripts/test does");
    let mut command = Command::new(binary);
    command.args(arguments).current_dir(folder).stdin(Stdio::null()).env_clear();
    command
}

pub struct Process {
    pub folder: TempDir,
    pub database: Database,
    pub settings: Vec<(String, String)>,
    address: SocketAddr,
    child: Option<Child>,
}

impl Process {
    pub async fn new(settings: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        let settings = settings.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        Self {
            database: Database::create(folder.path()).await,
            folder,
            settings,
            address: super::spare_address(),
            child: None,
        }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = belfry(arguments, self.folder.path());
        command.env("BELFRY_DATA_DIR", self.folder.path()).env("BELFRY_LISTEN", self.address.to_string());
        // SQLite is what the server takes without being told.
        command
            .envs(self.database.is_postgres().then_some(("BELFRY_DATABASE_URL", &self.database.url)))
            .envs(self.settings.clone());
        command
    }

    /// Starts a server command and waits until it is ready.
    pub async fn start(&mut self, name: &str) -> Client {
        let output = File::create(self.folder.path().join("output")).unwrap();
        self.child =
            Some(self.command(&[name]).stdout(output.try_clone().unwrap()).stderr(output).spawn().unwrap());
        let visitor = Client::new(format!("http://{}", self.address));
        eventually("the server", async || {
            assert!(self.child.as_mut().unwrap().try_wait().unwrap().is_none(), "{}", self.output());
            visitor.request(reqwest::Method::GET, "/ready").send().await.ok()?.error_for_status().ok()
        })
        .await;
        visitor
    }

    /// Runs a command that must fail, and returns what it said.
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn output(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("output")).unwrap()
    }

    /// Sends a signal such as `TERM` and waits for the end.
    pub async fn end(&mut self, signal: &str) -> ExitStatus {
        let child = self.child.as_mut().unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let status = eventually("the server to end", async || child.try_wait().unwrap()).await;
        self.child = None;
        status
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            if std::thread::panicking() {
                eprintln!("the server said: {}", self.output());
            }
            let _ = (child.kill(), child.wait());
        }
    }
}
