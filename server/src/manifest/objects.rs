//! Writes each kind of object through its own domain.

use serde_json::{Value, json};
use uuid::Uuid;

use super::{Fields, Kind};
use crate::{
    channels,
    http::from_value,
    monitors,
    pages::{self, NewPage, Page, Prepared},
    policies::{self, NewEscalationPolicy},
    prelude::*,
    schedules::{self, NewSchedule, Schedule},
    services::{self, NewService},
};

/// Its `password` is the hash, as it is in a file that has been prepared.
pub fn of_page(page: &Page) -> Value {
    let mut settings = json!(page);
    settings["password"] = json!(page.password_hash);
    settings
}

/// Whether a stored monitor checks what a file's would. Settings that are not valid check nothing else.
pub fn has_same_target(stored: &Value, given: &Fields) -> bool {
    let target = ["kind", "url", "host", "port", "starttls", "use_tls", "record_type"];
    let given = given.iter().filter(|(field, _)| target.contains(&field.as_str()));
    let vetted = from_value(given.map(|(field, value)| (field.clone(), value.clone())).collect())
        .and_then(monitors::settings::vet);
    vetted.map_or(true, |vetted| target.iter().all(|field| vetted[field] == stored[field]))
}

pub struct Written {
    pub id: Uuid,
    pub settings: Value,
    pub note: Option<String>,
}

/// Creates one from all its fields, or changes those given of the one with `id`.
pub async fn write(change: &mut Change, kind: Kind, id: Option<Uuid>, mut fields: Value) -> Result<Written> {
    let (app, mut note) = (change.app.clone(), None);
    let (id, settings) = match kind {
        Kind::Page => {
            let password = fields.as_object_mut().and_then(|fields| fields.remove("password"));
            let password_hash = password.map(|hash| hash.as_str().map(str::to_owned));
            let view = match id {
                Some(id) => {
                    pages::update(change, PageId(id), Prepared { patch: from_value(fields)?, password_hash })
                        .await?
                }
                None => {
                    pages::create(
                        change,
                        Prepared { patch: from_value::<NewPage>(fields)?.into(), password_hash },
                    )
                    .await?
                }
            };
            (view.page.id.0, of_page(&view.page))
        }
        Kind::Channel => {
            let view = match id {
                Some(id) => channels::update(change, ChannelId(id), from_value(fields)?).await?,
                None => channels::create(change, from_value(fields)?).await?,
            };
            note = view.secret.map(|secret| format!("Signing secret: {secret}"));
            (view.channel.id.0, view.channel.settings(&app))
        }
        Kind::Schedule => {
            let view = match id {
                Some(id) => schedules::update(change, ScheduleId(id), from_value(fields)?).await?,
                None => schedules::create(change, from_value::<NewSchedule>(fields)?.into()).await?,
            };
            let id = view.identity().0;
            (id, json!(change.get::<Schedule>(id).await?))
        }
        Kind::Policy => {
            let policy = match id {
                Some(id) => policies::update(change, PolicyId(id), from_value(fields)?).await?,
                None => policies::create(change, from_value::<NewEscalationPolicy>(fields)?.into()).await?,
            };
            (policy.id.0, json!(policy))
        }
        Kind::Service => {
            let service = match id {
                Some(id) => services::update(change, ServiceId(id), from_value(fields)?).await?,
                None => services::create(change, from_value::<NewService>(fields)?.into()).await?,
            };
            (service.id.0, json!(service))
        }
        Kind::Monitor => {
            let view = match id {
                Some(id) => monitors::update(change, MonitorId(id), from_value(fields)?).await?,
                None => monitors::create(change, from_value(fields)?).await?,
            };
            note = view.ping_url.filter(|_| id.is_none()).map(|url| format!("Ping URL: {url}"));
            (view.id.0, monitors::settings::of(&app, &change.get(view.id).await?))
        }
        Kind::Incident | Kind::Maintenance => unreachable!("history is only ever added, in history.rs"),
    };
    Ok(Written { id, settings, note })
}

pub async fn delete(change: &mut Change, kind: Kind, id: Uuid) -> Result {
    match kind {
        Kind::Page if !services::on_page(change, PageId(id)).await?.is_empty() => {
            Err(Error::conflict("It still has services. List the page, or move them."))
        }
        Kind::Page => pages::delete(change, PageId(id)).await,
        Kind::Channel => channels::delete(change, ChannelId(id)).await,
        Kind::Schedule => schedules::delete(change, ScheduleId(id)).await,
        Kind::Policy => policies::delete(change, PolicyId(id)).await,
        Kind::Service => services::delete(change, ServiceId(id)).await,
        Kind::Monitor => monitors::delete(change, MonitorId(id)).await,
        Kind::Incident | Kind::Maintenance => unreachable!("history is never pruned"),
    }
}
