//! Every kind of check against real servers on loopback, and checking from several places.

pub mod authority;
mod certificates;
mod heartbeats;
mod http;
mod input;
pub mod names;
mod probe_processes;
pub mod probes;
mod protocols;
mod storage;
mod vendors;

use std::net::SocketAddr;

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
};

use crate::harness::*;

struct Bench {
    world: World,
    ana: Client,
    service: Value,
    target: Target,
}

impl Bench {
    async fn new() -> Self {
        Self::on(World::new().await).await
    }

    async fn on(world: World) -> Self {
        let ana = world.owner("ana").await;
        Self { service: ana.service("Shop").await, target: Target::start().await, ana, world }
    }

    /// One without a `kind` checks the bench's target.
    async fn add(&self, mut fields: Value) -> Value {
        if fields["kind"].is_null() {
            return self.ana.monitor(&self.service, &self.target, fields).await;
        }
        fields["service_id"] = self.service["id"].clone();
        self.ana.create("/monitors", fields).await
    }

    /// "up", or why it is not, or why there is no data.
    async fn verdict(&self, fields: Value) -> String {
        let monitor = self.add(fields).await;
        let reply = self.ana.act("/monitors", &monitor, "check", json!({})).await;
        let stored = self.ana.reload("/monitors", &monitor).await;
        self.ana.remove("/monitors", &monitor).await;
        if reply.status == 409 && reply.json()["code"] == "no_data" {
            return format!("no data: {}", reply.json().text("detail"));
        }
        let result = reply.is(200);
        assert_eq!(stored["last_check"], result);
        match (result.text("status"), result["error_message"].as_str()) {
            ("up", None) => "up".into(),
            ("degraded", Some(why)) => format!("degraded: {why}"),
            ("down", Some(why)) => why.into(),
            _ => panic!("{result}"),
        }
    }

    async fn status(&self, monitor: &Value) -> String {
        self.ana.reload("/monitors", monitor).await.text("status").into()
    }

    async fn subjects(&mut self) -> Vec<String> {
        self.world.mail().await.into_iter().map(|letter| letter.subject).collect()
    }
}

/// `fields` with `more` laid over them.
pub fn and(fields: &Value, more: Value) -> Value {
    let mut fields = fields.clone();
    fields.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    fields
}

/// From `source|property|comparison|value`.
fn assertion(parts: &str) -> Value {
    let parts: Vec<_> = parts.splitn(4, '|').collect();
    json!({ "source": parts[0], "property": parts[1], "comparison": parts[2], "value": parts[3] })
}

pub type Script = &'static [(&'static str, &'static str)];

/// For each line, waits for a message that starts as given, if any is, and then answers.
async fn play(stream: &mut TcpStream, script: Script) -> Option<()> {
    for (heard, said) in script {
        let mut message = [0; 4096];
        if !heard.is_empty() {
            let length = stream.read(&mut message).await.ok()?;
            message[..length].starts_with(heard.as_bytes()).then_some(())?;
        }
        stream.write_all(said.as_bytes()).await.ok()?;
    }
    Some(())
}

async fn serve<F: Future + Send + 'static>(each: impl Fn(TcpStream) -> F + Send + 'static) -> SocketAddr
where
    F::Output: Send,
{
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(each(stream));
        }
    });
    address
}

pub async fn script(script: Script) -> SocketAddr {
    serve(move |mut stream| async move { play(&mut stream, script).await }).await
}
