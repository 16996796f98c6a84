//! A page speaks its language to visitors and subscribers.

use super::support::*;
use crate::harness::*;

const ENGLISH: &str = include_str!("../../server/locales/en.toml");

#[tokio::test]
async fn no_english_is_left_on_a_page_or_in_mail_in_another_language() {
    // Phrases without blanks, and of several words, since a single one may be the same in two languages.
    let english: Vec<_> = ENGLISH.lines().filter_map(|line| line.split('"').nth(1)).collect();
    let english: Vec<_> =
        english.into_iter().filter(|text| text.contains(' ') && !text.contains('{')).collect();
    for language in ["en", "de", "fr", "es", "ja"] {
        let mut world = World::new().await;
        let (ana, visitor) = (quiet_owner(&world).await, world.visitor());
        edit_page(&ana, json!({ "language": language })).await;
        let (service, target) = (ana.service("Shop").await, Target::start().await);
        let mut texts = vec![visitor.submit("/p/ana/subscribe", &[("email", "a@example.com")]).await.text];
        let mut mail = world.mail().await;
        let confirm = mail[0].link("/confirm/");
        texts.extend([visitor.html(&confirm).await, visitor.submit(&confirm, &[]).await.text]);
        target.status(500);
        ana.monitor(&service, &target, json!({ "failure_threshold": 1 })).await;
        world.run_for(30).await;
        let window = json!({ "title": "X", "starts_at": "2026-03-10T20:00", "ends_at": "2026-03-10T21:00", "repeat": "daily" });
        ana.create("/maintenances", window).await;
        mail.extend(world.mail().await);
        let links = [
            mail[1].link("/incident/"),
            mail[2].link("/maintenance/"),
            mail[2].link("/preferences/"),
            mail[2].link("/unsubscribe/"),
        ];
        let views = ["", "/history", "/history/2020-01", "/subscribe", "/subscribe/slack", "/embed"];
        for address in views.map(|view| format!("/p/ana{view}")).iter().chain(&links) {
            texts.push(visitor.open(address).await.text);
        }
        edit_page(&ana, json!({ "members_only": true })).await;
        texts.push(visitor.open("/p/ana").await.text);
        texts.extend(mail.iter().map(|letter| letter.html.clone()));
        assert!(texts.iter().all(|html| html.contains(&format!("<html lang=\"{language}\">"))));

        texts.extend(mail.iter().map(|letter| format!("{} {}", letter.subject, letter.text)));
        let all = texts.concat();
        let found: Vec<_> = english.iter().filter(|phrase| all.contains(**phrase)).collect();
        assert!(if language == "en" { found.len() > 25 } else { found.is_empty() }, "{language}: {found:?}");
    }
}
