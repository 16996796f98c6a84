//! Fetches a page and what it links to, and makes the links work from any folder on any host.

use std::{
    collections::{BTreeMap, VecDeque},
    time::Duration,
};

use anyhow::{Context, ensure};
use reqwest::{Client, header};
use url::Url;

use crate::egress::{self, Failure};

/// The nearest to the front page. Links to the rest lead to the server.
const MOST_FILES: usize = 100;
const FILE_LIMIT: usize = 20 << 20;
const UNLINKED: [&str; 3] = ["/badge.svg", "/api/v2/status.json", "/api/v2/summary.json"];
const IMAGES: [(&str, &str); 6] =
    [("svg", "svg"), ("png", "png"), ("jpeg", "jpg"), ("gif", "gif"), ("webp", "webp"), ("icon", "ico")];

pub type Files = BTreeMap<String, Vec<u8>>;

pub enum Seen {
    Same,
    Files(Files),
    /// Belfry itself says that it is not for the public.
    Withdrawn,
}

pub struct Crawler {
    client: Client,
    url: Url,
    /// Of the front page, as it was when all was last fetched.
    etag: Option<header::HeaderValue>,
}

struct Fetched {
    status: u16,
    content_type: String,
    etag: Option<header::HeaderValue>,
    body: Vec<u8>,
}

/// Splits a page at the values of its `href` and `src`, which are then the odd pieces.
fn pieces(html: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), 0);
    for (at, _) in html
        .match_indices("=\"/")
        .filter(|(at, _)| html[..*at].ends_with(" href") || html[..*at].ends_with(" src"))
    {
        if let Some(length) = html[at + 2..].find('"').filter(|_| at >= rest) {
            pieces.extend([&html[rest..at + 2], &html[at + 2..at + 2 + length]]);
            rest = at + 2 + length;
        }
    }
    pieces.push(&html[rest..]);
    pieces
}

/// The part of a link under the page's `root`, if it is something that a static copy can hold.
fn view<'a>(link: &'a str, root: &str) -> Option<&'a str> {
    let view = link.split(['?', '#']).next()?.strip_prefix(root)?.trim_end_matches('/');
    let is_plain = view.bytes().all(|b| b.is_ascii_alphanumeric() || b"/-.".contains(&b))
        && !view.contains("/.")
        && !view.contains("//");
    (is_plain && (view.is_empty() || view.starts_with('/')) && !view.starts_with("/subscribe"))
        .then_some(view)
}

impl Crawler {
    pub fn new(url: Url) -> anyhow::Result<Self> {
        Ok(Self {
            client: Client::builder()
                .user_agent(egress::USER_AGENT)
                .timeout(Duration::from_secs(15))
                .build()?,
            url,
            etag: None,
        })
    }

    async fn get(&self, url: Url, etag: Option<header::HeaderValue>) -> Result<Fetched, Failure> {
        let reply = self
            .client
            .get(url)
            .headers(etag.map(|etag| (header::IF_NONE_MATCH, etag)).into_iter().collect())
            .send()
            .await?;
        let content_type = reply
            .headers()
            .get(header::CONTENT_TYPE)
            .and_then(|value| value.to_str().ok())
            .unwrap_or_default()
            .into();
        let (status, etag) = (reply.status().as_u16(), reply.headers().get(header::ETAG).cloned());
        Ok(Fetched { status, content_type, etag, body: egress::read_capped(reply, FILE_LIMIT).await? })
    }

    pub async fn look(&mut self, is_thorough: bool) -> anyhow::Result<Seen> {
        let known = self.etag.take().filter(|_| !is_thorough);
        let front = self.get(self.url.clone(), known.clone()).await?;
        let html = String::from_utf8_lossy(&front.body).into_owned();
        match front.status {
            304 => {
                self.etag = known;
                return Ok(Seen::Same);
            }
            // A proxy's own 404, with the server gone, must not empty the mirror.
            401 | 403 | 404 if html.contains(super::folder::STALE_SLOT) => return Ok(Seen::Withdrawn),
            status => ensure!(status == 200, "the page answers {status}"),
        }
        let home = html.split_once("class=\"brand\" href=\"").and_then(|(_, rest)| rest.split('"').next());
        let root = home.context("this is not a Belfry status page")?.trim_end_matches('/').to_owned();
        let files = self.crawl(&root).await?;
        self.etag = front.etag;
        Ok(Seen::Files(files))
    }

    async fn crawl(&self, root: &str) -> anyhow::Result<Files> {
        let mut waiting = VecDeque::from_iter([""].iter().chain(&UNLINKED).map(|view| view.to_string()));
        let mut found = BTreeMap::<String, Option<(String, Vec<u8>)>>::new();
        while let Some(next) = waiting.pop_front().filter(|_| found.len() < MOST_FILES) {
            if found.contains_key(&next) {
                continue;
            }
            let fetched = self
                .get(self.url.join(&format!("{root}{}", if next.is_empty() { "/" } else { &next }))?, None)
                .await?;
            ensure!([200, 404].contains(&fetched.status), "{next} answers {}", fetched.status);
            let ending = IMAGES
                .iter()
                .find(|(kind, _)| next.starts_with("/assets/") && fetched.content_type.contains(kind));
            let name = match ending {
                _ if fetched.content_type.starts_with("text/html") => format!("{next}/index.html"),
                Some((_, ending)) => format!("{next}.{ending}"),
                None => next.clone(),
            };
            if fetched.status == 200 && name.ends_with(".html") {
                let html = String::from_utf8_lossy(&fetched.body);
                for view in pieces(&html).into_iter().skip(1).step_by(2).filter_map(|link| view(link, root)) {
                    if view.starts_with("/assets/") {
                        waiting.push_front(view.into())
                    } else {
                        waiting.push_back(view.into())
                    }
                }
            }
            found.insert(
                next,
                (fetched.status == 200).then(|| (name.trim_start_matches('/').into(), fetched.body)),
            );
        }
        let origin = self.url.origin().ascii_serialization();
        let relink = |name: &str, html: &str| {
            let link = |(index, piece): (usize, &str)| match view(piece, root)
                .and_then(|view| found.get(view)?.as_ref())
            {
                _ if index % 2 == 0 => piece.to_owned(),
                Some((file, _)) => format!("{}{file}", "../".repeat(name.matches('/').count())),
                None => format!("{origin}{piece}"),
            };
            pieces(html).into_iter().enumerate().map(link).collect::<String>().into_bytes()
        };
        let file = |(name, body): &(String, Vec<u8>)| {
            (
                name.clone(),
                if name.ends_with(".html") {
                    relink(name, &String::from_utf8_lossy(body))
                } else {
                    body.clone()
                },
            )
        };
        Ok(found.values().flatten().map(file).collect())
    }
}
