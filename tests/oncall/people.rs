//! A person's own rules, their desktop, the link in a page, and the drill.

use super::*;

/// Bo gets mail after five minutes, and for critical incidents a push after two.
async fn with_rules(team: &Team) -> (Value, Target) {
    let phone = Target::start().await;
    let rules = json!([
        { "way": "mail", "delay_minutes": 5, "min_severity": "minor" },
        { "way": "push", "delay_minutes": 2, "min_severity": "critical" },
    ]);
    team.bo.patch("/contact", json!({ "rules": rules })).await.blames("push");
    let contact = team
        .bo
        .patch("/contact", json!({ "rules": rules, "push": { "url": phone.url, "topic": "s3cret" } }))
        .await
        .is(200);
    assert!(!contact.to_string().contains("s3cret"));
    (
        team.ana
            .escalated_service(json!([{ "member_ids": [team.bo.member_id()], "delay_minutes": 60 }]), 0)
            .await,
        phone,
    )
}

async fn sit_at_the_desktop(team: &mut Team, minutes: u64) -> Vec<String> {
    let mut mail = Vec::new();
    for _ in 0..minutes {
        team.bo.post("/account/presence", json!({ "is_watching": true })).await.is(204);
        mail.extend(team.mail_after(MINUTE).await);
    }
    mail
}

#[tokio::test]
async fn rules_wait_for_a_connected_desktop_and_go_by_severity() {
    let mut team = Team::new().await;
    let (service, phone) = with_rules(&team).await;
    sit_at_the_desktop(&mut team, 1).await;
    let incident = team.ana.trouble(&service).await;
    assert_eq!(sit_at_the_desktop(&mut team, 4).await, NO_MAIL);
    assert_eq!(sit_at_the_desktop(&mut team, 1).await, ["bo: [Major] Trouble"]);
    assert!(phone.seen().is_empty());

    team.ana.edit("/incidents", &incident, json!({ "severity": "critical" })).await;
    sit_at_the_desktop(&mut team, 2).await;
    let push = phone.seen().remove(0).json();
    assert_eq!(
        (push.text("topic"), push.text("title"), &push["priority"]),
        ("s3cret", "[Critical] Trouble", &json!(5))
    );
    team.visitor().submit(push["actions"][0].text("url"), &[]).await.is(200);
    assert_eq!(sit_at_the_desktop(&mut team, 5).await, NO_MAIL);
}

#[tokio::test]
async fn the_next_way_does_not_wait_for_a_desktop_that_is_absent_falls_silent_or_hangs_up() {
    let mut team = Team::new().await;
    let (service, _phone) = with_rules(&team).await;
    team.ana.trouble(&service).await;
    assert_eq!(team.mail_after(0).await, ["bo: [Major] Trouble"]);

    sit_at_the_desktop(&mut team, 1).await;
    team.ana.trouble(&service).await;
    assert_eq!(team.mail_after(10).await, NO_MAIL);
    assert_eq!(team.mail_after(6).await, ["bo: [Major] Trouble"]);

    let stream = team.bo.request(reqwest::Method::GET, "/api/v1/events?client=desktop").send().await.unwrap();
    team.bo.post("/account/presence", json!({ "is_watching": true })).await.is(204);
    assert_eq!(team.bo.read("/contact").await["is_desktop_connected"], true);
    team.ana.trouble(&service).await;
    drop(stream);
    eventually("the desktop to count as gone", async || {
        (team.bo.read("/contact").await["is_desktop_connected"] == false).then_some(())
    })
    .await;
    assert_eq!(team.mail_after(3).await, ["bo: [Major] Trouble"]);
}

#[tokio::test]
async fn the_link_in_a_page_acknowledges_only_on_a_post_and_dies_with_the_membership() {
    let mut team = Team::new().await;
    let service = team.bo_then_cy(0).await;
    let (incident, visitor) = (team.ana.trouble(&service).await, team.visitor());
    let link = team.mail().await[0].link("/a/");
    assert!(visitor.html(&link).await.contains("Trouble"));
    for forged in [&link[..link.len() - 1], &format!("{}AAAAAAAAAAAAAAAA", &link[..link.len() - 16])] {
        visitor.submit(forged, &[]).await.is(404);
    }
    assert_eq!(team.ana.reload("/incidents", &incident).await["acknowledged_at"], Value::Null);
    visitor.submit(&link, &[]).await.is(200);
    assert_eq!(team.ana.reload("/incidents", &incident).await["acknowledged_by"], "bo");
    assert!(visitor.html(&link).await.contains("bo has it"));
    team.ana.delete(&team.bo.member_path()).await.is(204);
    visitor.open(&link).await.is(404);
}

#[tokio::test]
async fn a_drill_tries_one_persons_whole_chain_and_tells_nobody_else() {
    let (mut team, channel) = (Team::new().await, Target::start().await);
    let (_, phone) = with_rules(&team).await;
    team.ana.create("/channels", json!({ "kind": "webhook", "name": "Ops", "url": channel.url })).await;
    phone.status(403);
    let drill = team.bo.create("/contact/drill", json!({})).await;
    assert_eq!(team.mail_after(0).await, ["bo: [Critical] Test page for bo"]);
    assert!(
        team.bo
            .timeline(&drill)
            .await
            .contains(&"Push to bo failed and was given up: HTTP 403 Forbidden".into())
    );
    assert_eq!(
        team.bo.act("/incidents", &drill, "acknowledge", json!({})).await.is(200)["status"],
        "resolved"
    );

    let forgotten = team.cy.create("/contact/drill", json!({})).await;
    team.mail_after(HOUR).await;
    assert_eq!(team.cy.reload("/incidents", &forgotten).await["status"], "resolved");
    assert!(channel.seen().is_empty() && !team.visitor().html("/p/ana").await.contains("Test page"));
}
