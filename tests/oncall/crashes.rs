//! The real binary, killed in the middle of paging.

use super::*;

#[tokio::test]
async fn sigkill_during_a_send_repeats_that_page_under_its_id_and_restarts_no_escalation() {
    let (mut server, first, second) = (Process::new(&[]).await, Target::start().await, Target::start().await);
    let ana = server.start("serve").await.register("ana").await;
    let mut steps = Vec::new();
    for receiver in [&first, &second] {
        let channel =
            ana.create("/channels", json!({ "kind": "webhook", "name": "Pager", "url": receiver.url })).await;
        steps.push(json!({ "channel_ids": [channel.id()], "delay_minutes": 30 }));
    }
    let incident = ana.trouble(&ana.escalated_service(json!(steps), 0).await).await;
    eventually("the first step", async || {
        ana.timeline(&incident).await.pop().filter(|entry| entry.ends_with("was sent"))
    })
    .await;
    second.hang();
    let escalated = ana.act("/incidents", &incident, "escalate", json!({})).await.is(200);
    let cut_off = eventually("the second step", async || second.seen().pop()).await;
    server.end("KILL").await;

    // The lease is what makes it wait, so it is the lease that must be short.
    let lease = server.database.texts("SELECT CAST(due_at - created_at AS TEXT) FROM outbox").await.remove(0);
    assert!((12_000..20_000).contains(&lease.parse().unwrap()), "{lease}");
    second.status(200);
    server.start("serve").await;
    let again = eventually("the page again", async || second.seen().into_iter().nth(1)).await;
    assert_eq!((again.header("webhook-id"), &again.body), (cut_off.header("webhook-id"), &cut_off.body));
    assert_eq!(
        (first.seen().len(), &ana.reload("/incidents", &incident).await["escalates_at"]),
        (1, &escalated["escalates_at"])
    );
    let waiting = server.database.texts("SELECT task FROM timers").await;
    assert!(waiting.iter().any(|task| task.contains(r#""turn":2"#)), "{waiting:?}");
}

#[tokio::test]
async fn two_nodes_take_a_step_once() {
    let mut team = Team::new().await;
    team.ana.trouble(&team.bo_then_cy(0).await).await;
    team.mail().await;
    let mut other = team.second_node().await;
    team.skip(5 * MINUTE);
    tokio::join!(team.step(), async { other.engine.step().await.unwrap() });
    assert_eq!(team.mail_after(0).await, ["cy: [Major] Trouble"]);
}
