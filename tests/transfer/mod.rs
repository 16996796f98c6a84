//! Moving in, keeping the configuration in a file, scripting, and leaving.

mod commands;
mod gatus;
mod kuma;
mod manifest;
mod mirror;
mod recovery;
mod samples;
mod statuspage;

use std::process::Command;

use tempfile::TempDir;

use crate::harness::*;

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Ran {
    /// Off the test's thread, which may be the server's too.
    async fn of(mut command: Command) -> Self {
        let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    fn fails(self, code: i32) -> String {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self.err
    }
}

/// A terminal, in a folder of its own, with a server's address and an API key in its environment.
struct Shell {
    folder: TempDir,
    variables: Vec<(&'static str, String)>,
}

impl Shell {
    fn offline() -> Self {
        Self { folder: TempDir::new().unwrap(), variables: Vec::new() }
    }

    async fn of(owner: &Client) -> Self {
        let key = owner.create("/api-keys", json!({ "name": "Script", "access": "read_write" })).await;
        Self {
            variables: vec![("BELFRY_URL", owner.base.clone()), ("BELFRY_TOKEN", key.text("key").into())],
            ..Self::offline()
        }
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, content)).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = belfry(&Vec::from_iter(line.split(' ')), self.folder.path());
        command.envs(self.variables.clone());
        command
    }

    async fn run(&self, line: &str) -> Ran {
        Ran::of(self.command(line)).await
    }
}

/// `create service status/api`, and so on.
fn changes(applied: &Value) -> Vec<String> {
    let line = |each: &Value| format!("{} {} {}", each.text("action"), each.text("kind"), each.text("name"));
    applied["changes"].as_array().unwrap().iter().map(line).collect()
}

/// What the report says of one item.
fn notes(applied: &Value, item: &str) -> String {
    let own = applied["notes"].as_array().unwrap().iter().filter(|note| note.text("item") == item);
    own.map(|note| format!("{}: {} ", note.text("outcome"), note.text("reason"))).collect()
}

async fn named(owner: &Client, collection: &str, name: &str) -> Value {
    let all = owner.list(&format!("{collection}?limit=500")).await;
    all.into_iter().find(|each| each["name"] == name).unwrap_or_else(|| panic!("no {name} in {collection}"))
}

async fn verdict(owner: &Client, name: &str) -> String {
    let monitor = named(owner, "/monitors", name).await;
    owner.act("/monitors", &monitor, "check", json!({})).await.is(200).text("status").into()
}
