//! The link in a page, which acknowledges without signing in. A GET changes nothing: scanners open every link.

use axum::{Router, extract::State, http::StatusCode, response::Response, routing::get};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use uuid::Uuid;

use super::wording;
use crate::{
    change::Actor,
    channels::Channel,
    clock,
    http::{ClientIp, Path},
    incidents::{self, Incident},
    members, orgs,
    prelude::*,
    public::{self, Notice},
    text,
};

pub fn link_routes() -> Router<App> {
    Router::new().route(
        "/a/{token}",
        get(async |app, ip, token| offer(app, ip, token).await.unwrap_or_else(public::error_page)).post(
            async |app, ip, token| acknowledge(app, ip, token).await.unwrap_or_else(public::error_page),
        ),
    )
}

/// Short, since an SMS is paid by its length.
pub fn url(app: &App, incident: IncidentId, recipient: Uuid) -> String {
    let ids = BASE64.encode([*incident.0.as_bytes(), *recipient.as_bytes()].concat());
    format!("{}/a/{ids}{}", app.config.public_url, app.secrets.sign_short(&format!("acknowledge {ids}")))
}

struct Opened {
    scope: Scope,
    actor: Actor,
    incident: Incident,
    /// With the others of its digest, those that nobody has taken.
    waiting: Vec<Incident>,
}

/// A link dies with its recipient's membership, or with its channel.
async fn open(app: &App, ip: ClientIp, token: &str) -> Result<Opened> {
    app.limits.public.spend(ip.0)?;
    let dead = || Error::new(StatusCode::NOT_FOUND, "link_invalid", "Open the console to see the incident.");
    let signed = token
        .split_at_checked(43)
        .filter(|(ids, signature)| app.secrets.verify_short(&format!("acknowledge {ids}"), signature));
    let bytes = signed.and_then(|(ids, _)| BASE64.decode(ids).ok()).ok_or_else(dead)?;
    let [id, recipient] =
        [&bytes[..16], &bytes[16..]].map(|bytes| Uuid::from_slice(bytes).unwrap_or_default());
    let Across { row: incident, scope } =
        app.db.read().find::<Across<Incident>>(id).await?.ok_or_else(dead)?;
    let mut db = app.db.read().scoped(scope);
    let actor = match members::active(&mut db).await?.into_iter().find(|member| member.id.0 == recipient) {
        Some(member) => Actor { id: member.user_id.0, name: member.display_name },
        None => Actor {
            id: recipient,
            name: format!("Someone in {}", db.find::<Channel>(recipient).await?.ok_or_else(dead)?.name),
        },
    };
    let mut waiting = incidents::open(&mut db, None).await?;
    let is_of_it = |other: &Incident| {
        other.id == incident.id
            || other.paging.digest.is_some() && other.paging.digest == incident.paging.digest
    };
    waiting.retain(|other| other.acknowledged_at.is_none() && is_of_it(other));
    Ok(Opened { scope, actor, incident, waiting })
}

fn settled(incident: &Incident) -> Response {
    match (&incident.acknowledged_by, incident.resolved_at) {
        (Some(name), None) => {
            Notice::before_console("Already acknowledged", &format!("{name} has it: {}", incident.title))
        }
        _ => Notice::before_console("Already resolved", "This incident is over. There is nothing to do."),
    }
}

async fn offer(State(app): State<App>, ip: ClientIp, Path(token): Path<String>) -> Result<Response> {
    let Opened { scope, incident, waiting, .. } = open(&app, ip, &token).await?;
    let organization = orgs::current(&mut app.db.read().scoped(scope)).await?.name;
    Ok(match &waiting[..] {
        [] => settled(&incident),
        [only] => {
            let (severity, age) =
                (wording::label(only.severity), clock::spell(app.now().since(only.started_at)));
            let cause = text::cut(only.cause.as_deref().unwrap_or_default(), 600, |_| 1);
            Notice::asking(
                only.title.clone(),
                format!("{organization} · {severity} · for {age}\n{cause}").trim_end().into(),
                "Acknowledge",
            )
        }
        many => {
            let titles: Vec<_> = many.iter().take(20).map(|incident| incident.title.as_str()).collect();
            Notice::asking(
                format!("{} incidents at {organization}", many.len()),
                titles.join("\n"),
                "Acknowledge all",
            )
        }
    })
}

async fn acknowledge(State(app): State<App>, ip: ClientIp, Path(token): Path<String>) -> Result<Response> {
    let Opened { scope, actor, incident, mut waiting } = open(&app, ip, &token).await?;
    if waiting.is_empty() {
        return Ok(settled(&incident));
    }
    waiting.sort_by_key(|incident| incident.id);
    let what =
        if let [only] = &waiting[..] { only.title.clone() } else { format!("{} incidents", waiting.len()) };
    let mut change = Change::begin(&app, scope, Some(actor)).await?;
    for incident in waiting {
        incidents::acknowledge(&mut change, incident.id).await?;
    }
    change.commit().await?;
    Ok(Notice::before_console(
        "Acknowledged",
        &format!("{what}\nPaging has stopped, and your team can see that you have it."),
    ))
}
