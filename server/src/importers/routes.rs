//! `/imports`.

use std::time::Duration;

use reqwest::{Method, Request};
use serde_json::Value;

use super::{Conversion, Source, statuspage};
use crate::{
    egress::{self, Failure},
    http::{LargeJson, handler::*, in_turn},
    manifest::{self, Applied, Manifest, Manner, variables::Variables},
};

const FETCH_LIMIT: usize = 6 << 20;
const FETCH_PATIENCE: Duration = Duration::from_secs(20);

pub fn routes() -> Routes {
    Routes::new().routes(routes!(import))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewImport {
    source: Source,
    /// The file. Give one of `text`, `url` and `document`.
    text: Option<String>,
    /// The address of a Statuspage page.
    url: Option<String>,
    /// A `belfry.yaml` as JSON, whose texts are taken as they are.
    #[schema(value_type = Option<Object>)]
    document: Option<Value>,
    /// The values of the variables in `text`.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, String>)]
    variables: Variables,
    /// Without it, monitors arrive paused.
    #[serde(default)]
    start: bool,
    /// Only says what would be added.
    #[serde(default)]
    dry_run: bool,
}

/// Add what another system's file has and this organization lacks. Nobody is told
#[utoipa::path(post, path = "/imports", tag = "configuration", request_body = NewImport, responses((status = 200, body = Applied)))]
async fn import(access: Access<Configure>, LargeJson(new): LargeJson<NewImport>) -> Result<Json<Applied>> {
    access.app.limits.transfer.spend(access.belonging.id)?;
    let manner = Manner { is_dry_run: new.dry_run, prunes: false, import_starts: Some(new.start) };
    let (files, document) = match (new.source, new.text, new.url, new.document) {
        (_, Some(text), None, None) => {
            (vec![(String::new(), text.trim_start_matches('\u{feff}').to_owned())], None)
        }
        (Source::Statuspage, None, Some(url), None) => (fetch(&access.app, &url).await?, None),
        (Source::Belfry, None, None, Some(document)) => (Vec::new(), Some(document)),
        _ => return Err(Error::invalid("text", "Give the file's text, or the url of a Statuspage page.")),
    };
    let (mut applied, parts) = in_turn(move || {
        let Conversion { document, notes, missing_variables, .. } = match document {
            Some(document) => Conversion { document, ..Conversion::new() },
            None => super::convert(new.source, &files, &new.variables)?,
        };
        Ok((
            Applied { changes: Vec::new(), notes, missing_variables },
            manifest::parts(Manifest::of(document)?.document)?,
        ))
    })
    .await?;
    for part in parts {
        applied.absorb(manifest::apply(&access, Manifest::of(part)?, manner).await?);
    }
    Ok(Json(applied))
}

async fn fetch(app: &App, typed: &str) -> Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for url in statuspage::addresses(&app.egress.parse_url("url", typed)?) {
        let got = tokio::time::timeout(FETCH_PATIENCE, get(app, url)).await;
        let got = got.unwrap_or(Err(Failure::Theirs("No reply within 20 s".into())));
        files.push((String::new(), got.map_err(|failure| Error::invalid("url", format!("{failure}.")))?));
    }
    Ok(files)
}

async fn get(app: &App, mut url: url::Url) -> Result<String, Failure> {
    for _ in 0..5 {
        let reply = app.egress.send(Request::new(Method::GET, url.clone())).await?;
        match reply.headers().get("location").and_then(|next| url.join(next.to_str().ok()?).ok()) {
            Some(next) if reply.status().is_redirection() => url = next,
            _ if !reply.status().is_success() => {
                return Err(Failure::Theirs(statuspage::no_api(reply.status())));
            }
            _ => return Ok(String::from_utf8_lossy(&egress::read_capped(reply, FETCH_LIMIT).await?).into()),
        }
    }
    Err(Failure::Theirs("It redirects too often".into()))
}
