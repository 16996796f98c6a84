//! What the tests of pages share.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use base64::{Engine, engine::general_purpose::STANDARD};

use crate::harness::*;

pub const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>"#;

pub fn data_url(bytes: impl AsRef<[u8]>) -> String {
    format!("data:image/png;base64,{}", STANDARD.encode(bytes))
}

/// Changes the default page.
pub async fn edit_page(owner: &Client, patch: Value) -> Value {
    owner.edit("/pages", &owner.list("/pages").await[0], patch).await
}

/// An owner who gets no mail of her own, so that all mail is subscribers'.
pub async fn quiet_owner(world: &World) -> Client {
    let ana = world.owner("ana").await;
    ana.patch("/settings", json!({ "mail_members": false })).await.is(200);
    ana
}

pub async fn envelopes(world: &mut World) -> Vec<String> {
    world.mail().await.iter().map(Letter::envelope).collect()
}

pub async fn downgrade(owner: &Client) {
    assert_eq!(owner.post("/billing/cancel", json!({ "immediate": true })).await.is(200)["plan"], "free");
}

/// Subscribes on the default page's form, follows the link, and returns it.
pub async fn subscribe(world: &mut World, visitor: &Client, form: &[(&str, &str)]) -> String {
    visitor.submit("/p/ana/subscribe", form).await.is(200);
    let link = world.mail().await.remove(0).link("/confirm/");
    world.visitor().submit(&link, &[]).await.is(200);
    link
}

/// `visitor` with the cookie that a reply has set.
pub fn with_cookie(visitor: &Client, reply: &Reply) -> Client {
    assert_eq!(reply.status, 303, "{}", reply.text);
    visitor.with_header("cookie", reply.header("set-cookie").split(';').next().unwrap())
}

/// Runs Python on `input`, and returns the JSON that it prints.
pub fn python(program: &str, input: &[u8]) -> Value {
    let mut command = Command::new("/usr/bin/python3");
    let mut child =
        command.args(["-c", program]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The rows of a download, by Python's reader.
pub async fn csv(owner: &Client, path: &str) -> Value {
    let reply = owner.get(path).await;
    assert_eq!((reply.status, reply.header("content-type")), (200, "text/csv; charset=utf-8"));
    assert!(reply.text.starts_with('\u{feff}'));
    python(
        "import csv,io,json,sys; print(json.dumps(list(csv.DictReader(io.TextIOWrapper(sys.stdin.buffer,'utf-8-sig',newline='')))))",
        &reply.bytes,
    )
}

/// Some fields of an object, in order.
pub fn pick(object: &Value, fields: &str) -> Value {
    fields.split(' ').map(|field| object[field].clone()).collect()
}

/// Some fields of each object of a list.
pub fn pick_each(list: &Value, fields: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| pick(object, fields)).collect()
}
