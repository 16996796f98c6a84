//! Two nodes on one database. `scripts/test postgres` runs these.

use crate::harness::*;

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn nodes_share_the_checks_and_take_over_from_one_that_dies() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    for n in 0..24 {
        ana.monitor(&ana.service("Shop").await, &target, json!({ "url": format!("{}/{n}", target.url) }))
            .await;
    }
    let mut other = world.second_node().await;
    // How many checks each node makes in one interval.
    let mut interval = async |other_is_alive: bool| {
        let mut counts = [0, 0];
        for _ in 0..6 {
            world.skip(5);
            for (index, node) in
                [&mut world.node, &mut other].into_iter().enumerate().take(1 + usize::from(other_is_alive))
            {
                let before = target.seen().len();
                node.engine.step().await.unwrap();
                node.engine.step().await.unwrap();
                counts[index] += target.seen().len() - before;
            }
        }
        counts
    };
    interval(true).await;
    interval(true).await;
    let [first, second] = interval(true).await;
    assert!(first + second == 24 && first > 0 && second > 0, "{first} and {second}");
    interval(false).await;
    interval(false).await;
    assert_eq!(interval(false).await, [24, 0]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_change_on_one_node_reaches_the_streams_and_pages_of_another() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let other = world.second_node().await;
    let mut elsewhere = ana.clone();
    elsewhere.base = other.url();
    tokio::spawn(other.engine.run());
    let listening =
        "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'";
    eventually("the other node to listen", async || world.database.texts(listening).await.pop()).await;
    let mut events = elsewhere.events(None).await;
    assert!(!elsewhere.html("/p/ana").await.contains("Trouble"));
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    events.through("incident.opened").await;
    eventually("the page to change", async || {
        elsewhere.html("/p/ana").await.contains("Trouble").then_some(())
    })
    .await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_node_with_another_secret_key_does_not_join() {
    let mut server = Process::new(&[]).await;
    server.start("serve").await;
    let nodes = "SELECT key_mark FROM nodes";
    eventually("the first node to join", async || server.database.texts(nodes).await.pop()).await;
    let other = [("BELFRY_SECRET_KEY", "x".repeat(32)), ("BELFRY_LISTEN", spare_address().to_string())];
    server.settings.extend(other.map(|(name, value)| (name.to_owned(), value)));
    assert!(server.refusal(&["serve"]).contains("give all the same BELFRY_SECRET_KEY"));
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn of_two_nodes_that_start_together_with_different_keys_only_the_first_joins() {
    let mut world = World::new().await;
    world.settings.insert("BELFRY_SECRET_KEY".into(), "x".repeat(32));
    let mut other = world.second_node().await;
    world.step().await;
    let refusal = other.engine.step().await.unwrap_err().to_string();
    assert!(refusal.contains("give all the same BELFRY_SECRET_KEY"), "{refusal}");
    assert_eq!(world.database.texts("SELECT key_mark FROM nodes").await.len(), 1);
}
