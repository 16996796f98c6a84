//! The HTTP check.

use std::{ops::RangeInclusive, time::Duration};

use axum::http::{HeaderMap, StatusCode, header};
use url::Url;

use super::{
    Assertion, Check,
    assertion::{self, Subject},
    body::{self, Body},
    checker::Run,
    exchange::{self, Call, unusable},
};
use crate::{
    egress::{Failure, Policy},
    prelude::*,
    text,
};

const EXCERPT_BYTES: usize = 4096;
/// A failure is known by its status, so its body is not waited for any longer.
const EXCERPT_PATIENCE: Duration = Duration::from_millis(200);
const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    check.set_url(policy.parse_url("url", &check.url)?);
    let open = &mut check.open;
    open.method = open.method.trim().to_uppercase();
    if !METHODS.contains(&open.method.as_str()) {
        return Err(Error::invalid("method", format!("Use one of {}.", METHODS.join(", "))));
    }
    text::within("expected_status", open.expected_status.unwrap_or(200), 100..=599)?;
    open.accepted_statuses.iter_mut().for_each(|typed| {
        *typed = typed.replace(char::is_whitespace, "").replace('–', "-").to_lowercase();
    });
    if open.accepted_statuses.len() > 20 || !open.accepted_statuses.iter().all(|typed| range(typed).is_some())
    {
        return Err(Error::invalid("accepted_statuses", "Use up to 20 of the forms 404, 200-299 and 3xx."));
    }
    assertion::vet(&mut open.assertions)?;
    if open.method == "HEAD" && needs_body(check) {
        let field = if check.keyword.is_some() { "keyword" } else { "assertions" };
        return Err(Error::invalid(field, "A reply to HEAD has no body to search. Use GET, or remove this."));
    }
    Ok(())
}

fn range(typed: &str) -> Option<RangeInclusive<u16>> {
    let (low, high) = typed.split_once('-').unwrap_or((typed, typed));
    let (low, high) = (low.replace("xx", "00").parse().ok()?, high.replace("xx", "99").parse().ok()?);
    (100 <= low && low <= high && high <= 599).then_some(low..=high)
}

fn accepts(check: &Check, status: StatusCode) -> bool {
    match (check.expected_status, &check.accepted_statuses[..]) {
        (Some(code), _) => code == i64::from(status.as_u16()),
        (None, []) => status.is_success(),
        (None, ranges) => {
            ranges.iter().filter_map(|typed| range(typed)).any(|range| range.contains(&status.as_u16()))
        }
    }
}

/// Otherwise the body is never read, so it cannot be too long or wrongly labelled.
fn needs_body(check: &Check) -> bool {
    check.keyword.is_some() || check.assertions.iter().any(Assertion::reads_body)
}

/// A reply that is still to be judged.
pub struct Reply {
    status: StatusCode,
    headers: HeaderMap,
    body: Body,
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let usual = [
        (header::ACCEPT, "*/*"),
        (header::ACCEPT_LANGUAGE, "en, *;q=0.5"),
        (header::ACCEPT_ENCODING, "gzip, deflate, br, zstd"),
        (header::CONTENT_TYPE, "application/json"),
    ];
    let is_json = check.body.as_deref().is_some_and(|body| body.trim_start().starts_with(['{', '[']));
    let call = Call {
        url: Url::parse(&check.url).map_err(unusable)?,
        method: check.method.parse().map_err(unusable)?,
        headers: check.request_headers(&usual[..usual.len() - usize::from(!is_json)]),
        body: check.body.clone().map(Into::into),
    };
    let is_final = |status| !check.follow_redirects || accepts(check, status);
    let mut response = exchange::follow(run, call, run.trust()?, is_final).await?;
    let mut body = Body::new(run, &response);
    if !accepts(check, response.status) {
        let _ = tokio::time::timeout(EXCERPT_PATIENCE, body.fill(&mut response, EXCERPT_BYTES)).await;
    } else if needs_body(check) {
        body.fill(&mut response, body::LIMIT).await?;
    } else if check.assertions.is_empty() {
        return Ok(());
    }
    run.reply = Some(Reply { status: response.status, headers: response.headers, body });
    Ok(())
}

pub async fn judge(run: &mut Run<'_>, reply: Reply, took: Duration) -> Result<(), Failure> {
    let (check, mut evidence) = (run.check, run.evidence.clone());
    let refusal = (!accepts(check, reply.status)).then(|| {
        let expected = match (check.expected_status, &check.accepted_statuses[..]) {
            (Some(code), _) => code.to_string(),
            (None, []) => "2xx".into(),
            (None, ranges) => ranges.join(", "),
        };
        format!("{}, expected {expected}", exchange::status_line(reply.status))
    });
    let keyword = check.keyword.as_deref().map(Assertion::keyword);
    let assertions: Vec<_> = keyword.into_iter().chain(check.assertions.clone()).collect();
    let work = move || {
        let verdict = match refusal {
            Some(refusal) => {
                evidence.quote(&reply.body.text(EXCERPT_BYTES).unwrap_or_default().0);
                Err(Failure::Theirs(refusal))
            }
            None => reply.body.text(body::LIMIT).and_then(|(text, is_whole)| {
                evidence.quote(&text);
                let subject = Subject::new(&reply.headers, &text, is_whole, took);
                assertions.iter().try_for_each(|assertion| assertion.judge(&subject)).map_err(Failure::Theirs)
            }),
        };
        (verdict, evidence)
    };
    let verdict;
    (verdict, run.evidence) = run.checker.compute(run.tenant, work).await?;
    verdict
}
