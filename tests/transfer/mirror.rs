//! The static copy of a public page.

use super::Shell;
use crate::harness::*;

#[tokio::test]
async fn a_mirror_follows_its_page_stays_when_the_server_goes_and_empties_when_the_page_is_locked() {
    let world = World::new().await;
    let (ana, shell) = (world.owner("ana").await, Shell::offline());
    ana.service("API").await;
    let read =
        |name: &str| std::fs::read_to_string(shell.folder.path().join("site").join(name)).unwrap_or_default();
    shell.write("site/CNAME", "mine");
    let line = |ana: &Client| format!("mirror {}/p/ana site", ana.base);
    let mut command = shell.command(&line(&ana));
    let follower = Peer::start(command.args(["--then", "echo >> uploads"]), &[]).await;
    eventually("the first copy", async || read("index.html").contains("API").then_some(())).await;

    let incident = ana.create("/incidents", json!({ "title": "Errors" })).await;
    let has_uploaded = || read("../uploads").len() >= 2 && read("index.html").contains("Errors");
    eventually("the change", async || has_uploaded().then_some(())).await;
    drop(follower);
    shell.run(&format!("{} --once", line(&ana))).await.ok();
    let own = format!("incident/{}/index.html", incident.id());
    assert!(
        read("index.html").contains(&format!("href=\"{own}\""))
            && read(&own).contains("href=\"../../index.html\"")
    );
    assert!(read("index.html").contains(&format!("href=\"{}/p/ana/subscribe\"", ana.base)));
    assert!(read("api/v2/summary.json").contains("Errors") && read("history.atom").contains("Errors"));

    shell.run(&format!("mirror http://{}/p/ana site --once", spare_address())).await.fails(1);
    assert!(!read("index.html").contains("<!--stale-->") && read("index.html").contains("Errors"));
    let proxy = Target::start().await;
    proxy.status(404);
    shell.run(&format!("mirror {}/p/ana site --once", proxy.url)).await.fails(1);
    assert!(read("index.html").contains("Errors"));

    ana.edit("/pages", &ana.list("/pages").await[0], json!({ "password": PASSWORD })).await;
    assert!(shell.run(&format!("{} --once", line(&ana))).await.fails(1).contains("locked"));
    assert_eq!([read("index.html"), read(&own), read("CNAME")], ["", "", "mine"]);
}
