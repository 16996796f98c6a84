//! What an organization has now, under the names by which a file knows it.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};
use uuid::Uuid;

use super::{Fields, Kind, items, objects, schema, shape::suggestion, words};
use crate::{
    channels::Channel,
    checks::MonitorKind,
    members,
    monitors::{self, Monitor},
    orgs, pages,
    plans::Allowance,
    policies::Policy,
    prelude::*,
    probes,
    schedules::Schedule,
    services::{self, Service},
    text,
};

/// A field that holds ids in the API and names in a file.
pub struct Reference {
    pub api: &'static str,
    pub file: &'static str,
    to: &'static str,
}

pub static REFERENCES: [Reference; 8] = [
    Reference { api: "status_page_id", file: "page", to: "page" },
    Reference { api: "escalation_policy_id", file: "escalation_policy", to: "escalation_policy" },
    Reference { api: "depends_on_ids", file: "depends_on", to: "service" },
    Reference { api: "service_ids", file: "services", to: "service" },
    Reference { api: "member_ids", file: "members", to: "member" },
    Reference { api: "schedule_ids", file: "schedules", to: "schedule" },
    Reference { api: "channel_ids", file: "channels", to: "channel" },
    Reference { api: "locations", file: "locations", to: "probe" },
];
/// The lists whose items have references of their own.
const NESTED: [&str; 2] = ["layers", "steps"];

#[derive(Clone)]
pub struct Entry {
    pub id: Uuid,
    pub kind: Kind,
    /// A page's slug, `page/service`, `page/service/monitor`, or else a name.
    pub key: String,
    /// As the API has them, secrets included.
    pub settings: Value,
}

/// Gives the second of a name `#2`, and so on.
#[derive(Default)]
pub struct Namesakes(HashMap<String, usize>);

impl Namesakes {
    pub fn key(&mut self, name: String) -> String {
        let count = self.0.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { name } else { format!("{name}#{count}") }
    }
}

#[derive(Default)]
pub struct Inventory {
    /// Services in their pages' order, and the rest oldest first. Some may have been removed since.
    order: Vec<Uuid>,
    entries: HashMap<Uuid, Entry>,
    ids: HashMap<(&'static str, String), String>,
    names: HashMap<String, String>,
    pages: HashSet<String>,
    pub default_page: String,
    time_zone: String,
    pub shortest_interval: i64,
}

impl Inventory {
    /// With `slugs`, of the services only those that have one of them.
    pub async fn load(app: &App, db: &mut Tenant, slugs: Option<&[&str]>) -> Result<Self> {
        let organization = orgs::current(db).await?;
        let shortest_interval = Allowance::new(app, &organization.plan).min_interval();
        let mut all = Self { time_zone: organization.time_zone, shortest_interval, ..Self::default() };
        for member in members::all(db).await? {
            all.name("member", member.email, member.id.to_string());
        }
        let mut probes = Namesakes::default();
        all.name("probe", probes.key("server".into()), "server".into());
        for probe in probes::visible(db).await? {
            all.name("probe", probes.key(probe.name), probe.id.to_string());
        }
        for page in pages::all(db).await? {
            if page.is_default {
                all.default_page = page.slug.clone();
            }
            all.put(Entry {
                id: page.id.0,
                kind: Kind::Page,
                key: page.slug.clone(),
                settings: objects::of_page(&page),
            });
        }
        let channels = db.query::<Channel>(Channel::select()).await?;
        all.put_named(
            Kind::Channel,
            channels.iter().map(|each| (each.id.0, each.name.clone(), each.settings(app))),
        );
        let schedules = db.query::<Schedule>(Schedule::select()).await?;
        all.put_named(
            Kind::Schedule,
            schedules.iter().map(|each| (each.id.0, each.name.clone(), json!(each))),
        );
        let policies = db.query::<Policy>(Policy::select()).await?;
        all.put_named(Kind::Policy, policies.iter().map(|each| (each.id.0, each.name.clone(), json!(each))));

        let services: Vec<Service> = match slugs {
            Some(slugs) => db.all_in("slug", slugs).await?,
            None => services::all(db).await?,
        };
        for service in &services {
            let key = format!("{}/{}", all.names[&service.status_page_id.to_string()], service.slug);
            all.put(Entry { id: service.id.0, kind: Kind::Service, key, settings: json!(service) });
        }
        let monitors: Vec<Monitor> =
            db.all_in("service_id", &Vec::from_iter(services.iter().map(|each| each.id))).await?;
        let named = monitors.iter().map(|each| {
            let mut settings = monitors::settings::of(app, each);
            settings["service_id"] = json!(each.service_id);
            (each.id.0, format!("{}/{}", all.names[&each.service_id.to_string()], each.name), settings)
        });
        all.put_named(Kind::Monitor, Vec::from_iter(named).into_iter());
        Ok(all)
    }

    fn name(&mut self, to: &'static str, name: String, id: String) {
        self.ids.insert((to, name.clone()), id.clone());
        self.names.insert(id, name);
    }

    fn put_named(&mut self, kind: Kind, all: impl Iterator<Item = (Uuid, String, Value)>) {
        let (mut all, mut namesakes) = (Vec::from_iter(all), Namesakes::default());
        all.sort_by_key(|(id, ..)| *id);
        for (id, name, settings) in all {
            self.put(Entry { id, kind, key: namesakes.key(name), settings });
        }
    }

    pub fn put(&mut self, entry: Entry) {
        if self.remove(entry.id).is_none() {
            self.order.push(entry.id);
        }
        self.pages.extend((entry.kind == Kind::Page).then(|| entry.key.clone()));
        self.name(entry.kind.as_str(), entry.key.clone(), entry.id.to_string());
        self.entries.insert(entry.id, entry);
    }

    pub fn remove(&mut self, id: Uuid) -> Option<Entry> {
        let entry = self.entries.remove(&id)?;
        self.ids.remove(&(entry.kind.as_str(), entry.key.clone()));
        self.names.remove(&id.to_string());
        Some(entry)
    }

    /// Gives a service and its monitors the keys of another page.
    pub fn move_service(&mut self, from: &str, to: &str) {
        let is_moved = |entry: &&Entry| {
            entry.kind >= Kind::Service
                && entry.key.strip_prefix(from).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        for entry in Vec::from_iter(self.entries.values().filter(is_moved).cloned()) {
            self.put(Entry { key: entry.key.replacen(from, to, 1), ..entry });
        }
    }

    pub fn find(&self, kind: Kind, key: &str) -> Option<&Entry> {
        self.entries.get(&self.ids.get(&(kind.as_str(), key.into()))?.parse().ok()?)
    }

    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Entry> {
        self.order.iter().filter_map(|id| self.entries.get(id)).filter(move |entry| entry.kind == kind)
    }

    /// What a field has when the file leaves it out. Those that are not here are left as they are.
    pub fn defaults(&self, kind: Kind, given: &Fields) -> Fields {
        let defaults = match kind {
            Kind::Page => {
                json!({ "description": "", "time_zone": self.time_zone, "is_public": true, "members_only": false,
                "language": "en", "custom_domain": null, "sla_target": null, "password": null })
            }
            Kind::Channel => json!({ "is_active": true, "is_always_told": false }),
            Kind::Schedule => json!({ "time_zone": self.time_zone, "layers": [] }),
            Kind::Policy => json!({ "steps": [], "repeat_count": 0 }),
            Kind::Service => {
                json!({ "description": "", "is_visible": true, "show_response_time": false, "depends_on": [],
                "escalation_policy": null, "group_name": null, "page": self.default_page })
            }
            Kind::Monitor => {
                let kind = given.get("kind").and_then(|kind| MonitorKind::deserialize(kind).ok());
                monitors::settings::defaults(kind.unwrap_or_default(), self.shortest_interval)
            }
            Kind::Incident | Kind::Maintenance => json!({}),
        };
        Fields::deserialize(defaults).unwrap_or_default()
    }

    /// Its fields as a file has them. Ids of what has been deleted are passed over.
    pub fn in_file(&self, entry: &Entry) -> Fields {
        let mut fields = self.with_names(&entry.settings);
        fields.retain(|field, _| schema::properties(entry.kind).get(field).is_some());
        fields
    }

    fn with_names(&self, settings: &Value) -> Fields {
        let name = |id: &Value| self.names.get(words(id)).map(|name| Value::from(name.as_str()));
        let convert = |(field, value): (&String, &Value)| match (
            REFERENCES.iter().find(|each| each.api == field),
            value,
        ) {
            (Some(each), Value::Array(ids)) => (each.file.into(), ids.iter().filter_map(name).collect()),
            (Some(each), id) => (each.file.into(), name(id).unwrap_or_default()),
            _ if NESTED.contains(&field.as_str()) => {
                (field.clone(), items(value).iter().map(|item| self.with_names(item)).collect())
            }
            _ => (field.clone(), value.clone()),
        };
        settings.as_object().into_iter().flatten().map(convert).collect()
    }

    /// The fields as the API takes them. A name that is not known is passed over, and added to `unknown`.
    pub fn with_ids(&self, fields: &Fields, unknown: &mut Vec<Unknown>) -> Value {
        let mut converted = Fields::new();
        for (field, value) in fields {
            let reference = REFERENCES.iter().find(|each| each.file == field);
            let mut id = |name: &Value| {
                let (reference, name) = (reference?, words(name));
                // Of services with one slug, the one on the object's own page is meant.
                let page = fields.get("page").map(words).filter(|_| reference.to == "service");
                page.and_then(|page| self.id_of(reference, &format!("{page}/{name}")).ok())
                    .or_else(|| self.id_of(reference, name).map_err(|error| unknown.push(error)).ok())
            };
            let value = match value {
                Value::Array(names) if reference.is_some() => names.iter().filter_map(id).collect(),
                Value::String(_) if reference.is_some() => id(value).unwrap_or_default(),
                Value::Array(list) if NESTED.contains(&field.as_str()) => list
                    .iter()
                    .filter_map(Value::as_object)
                    .map(|item| self.with_ids(item, unknown))
                    .collect(),
                _ => value.clone(),
            };
            converted.insert(reference.map_or(field.as_str(), |each| each.api).into(), value);
        }
        converted.into()
    }

    fn id_of(&self, reference: &'static Reference, typed: &str) -> Result<Value, Unknown> {
        let (to, name) = (reference.to, typed.trim());
        let id = |name: String| self.ids.get(&(to, name));
        // A service can be named by its slug alone, if no other page has one like it.
        let on_pages = || {
            self.pages
                .iter()
                .filter(|_| to == "service")
                .filter_map(|page| id(format!("{page}/{}", name.to_lowercase())))
        };
        let found = id(name.into())
            .or_else(|| id(name.to_lowercase()))
            .or_else(|| on_pages().next().filter(|_| on_pages().count() == 1));
        found.map(|id| id.as_str().into()).ok_or_else(|| Unknown {
            reference,
            name: text::excerpt(name, 100),
            fix: String::new(),
        })
    }

    /// Compares with every name, so it is for the one mistake that ends a run.
    pub fn with_suggestion(&self, unknown: Unknown) -> Error {
        let names =
            self.ids.keys().filter(|(kind, _)| *kind == unknown.reference.to).map(|(_, name)| name.as_str());
        let fix = match names.clone().find(|name| name.ends_with(&format!("/{}", unknown.name))) {
            Some(name) => format!(" Several pages have one: write `{name}`."),
            None => suggestion(&unknown.name, names),
        };
        Unknown { fix, ..unknown }.into()
    }
}

/// A name that nothing has.
pub struct Unknown {
    reference: &'static Reference,
    name: String,
    fix: String,
}

impl From<Unknown> for Error {
    fn from(Unknown { reference, name, fix }: Unknown) -> Self {
        Self::invalid(
            reference.file,
            format!("There is no {} `{name}`.{fix}", reference.to.replace('_', " ")),
        )
    }
}
