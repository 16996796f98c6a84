//! Neither what a tenant sets nor what a target answers may make a check panic.

use std::time::Duration;

use axum::http::HeaderMap;

use super::{
    Assertion, Check, MonitorKind,
    assertion::{self, Subject},
    charset, heartbeat,
};
use crate::{clock::Time, egress::Policy, fuzz};

#[test]
fn fuzz_assertions() {
    let examples = [
        r#"{"source":"json","property":"$.a[0]['b c'].length()","comparison":"at_most","value":"2.5"}|{"a":[{"b c":"é"}]}"#,
        r#"{"source":"json","property":"a[-1].b","comparison":"equals","value":"1"}|{"a":[{"b":1.0}]}"#,
        r#"{"source":"body","comparison":"matches","value":"(?i)\\bo[a-k]{1,3}\\B|x$"}|all ok é"#,
    ];
    fuzz::text(&examples, |input| {
        let (written, body) = input.rsplit_once('|').unwrap_or_default();
        let Ok(mut all) = serde_json::from_str::<Assertion>(written).map(|one| [one]) else { return };
        if assertion::vet(&mut all).is_ok() {
            let _ = all[0].judge(&Subject::new(&HeaderMap::new(), body, true, Duration::ZERO));
        }
    });
}

#[test]
fn fuzz_charsets() {
    let examples: [&[u8]; 3] = [
        b"text/html; charset=\"gb2312\"|\xd6\xd0\xce\xc4",
        b"text/html|<meta http-equiv=content-type content='text/html; charset=shift_jis'>\x93\x8c",
        b"text/xml|<?xml version=\"1.0\" encoding='utf-16'?>",
    ];
    fuzz::bytes(&examples, |input| {
        let (content_type, body) = input.split_at(input.iter().position(|byte| *byte == b'|').unwrap_or(0));
        charset::decode(content_type, body.get(1..).unwrap_or_default());
    });
}

#[test]
fn fuzz_cron_expressions() {
    fuzz::text(&["0 4 * * *", "*/5 1-3,22 29 2 MON-FRI", "30 2 L * 5#2", "@daily"], |input| {
        let (mut check, last) = (Check::of(MonitorKind::Heartbeat), Time(1_774_745_000_000));
        (check.open.cron, check.open.time_zone) = (Some(input.into()), "Europe/Rome".into());
        if check.vet(&Policy::PRIVATE).is_ok() {
            assert!(
                heartbeat::expected(&check, last, Duration::from_secs(60), Duration::from_secs(1)) > last
            );
        }
    });
}
