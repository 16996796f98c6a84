//! Brings one object in line with what a file says of it, and keeps the account of what that changed.

use std::collections::HashSet;

use serde_json::Value;
use uuid::Uuid;

use super::{
    Action, Applied, Difference, Fate, FieldDifference, Fields, Kind, Manner, Note, history,
    inventory::{Entry, Inventory, REFERENCES},
    objects, variables, weight, words,
};
use crate::{
    checks::is_harmless,
    prelude::*,
    text,
    yaml::{self, Lines},
};

/// The most writes in one transaction, during which the tenant's pages wait, and on SQLite everybody's.
const MOST_WEIGHT: usize = 3000;
const HIDDEN: &str = "(secret)";

/// One object of a file.
pub struct Item {
    pub kind: Kind,
    pub key: String,
    pub fields: Fields,
    /// Where in the file it is, as `services/3/monitors/0`.
    pub path: String,
}

pub struct Reconciler<'a> {
    pub change: Change,
    pub inventory: Inventory,
    pub manner: Manner,
    pub lines: &'a Lines,
    pub applied: Applied,
    pub spent: usize,
    /// The slugs of those in an import's file.
    pub private_pages: HashSet<String>,
}

impl Reconciler<'_> {
    pub fn tell(&mut self, action: Action, kind: Kind, name: &str) -> &mut Difference {
        self.applied.changes.push_mut(Difference {
            action,
            kind,
            name: name.into(),
            fields: Vec::new(),
            note: None,
        })
    }

    pub fn note(&mut self, item: &Item, outcome: Fate, reason: String) {
        let item = format!("{} {}", item.kind.as_str().replace('_', " "), item.key);
        self.applied.notes.push(Note { item, outcome, reason });
    }

    pub fn spend(&mut self, weight: usize) -> Result {
        if self.spent + weight > MOST_WEIGHT {
            let words = "This changes more than 3,000 things at once. Apply it in steps, or add what is new with `belfry import belfry`.";
            return Err(Error::conflict(words));
        }
        self.spent += weight;
        Ok(())
    }

    /// An import notes a refusal and goes on. Otherwise it ends everything, and gets its line.
    pub fn refuse(&mut self, item: &Item, error: Error) -> Result {
        if error.status.is_server_error() {
            return Err(error);
        }
        let (field, message) =
            error.fields.first().map_or(("", &error.detail), |fault| (&fault.field, &fault.message));
        let in_file = |step| REFERENCES.iter().find(|each| each.api == step).map_or(step, |each| each.file);
        let steps = Vec::from_iter(field.split(['.', '[', ']']).filter(|step| !step.is_empty()).map(in_file));
        let words = steps.last().map_or(message.clone(), |field| format!("{field}: {message}"));
        if self.manner.is_import() {
            self.note(item, Fate::LeftOut, words);
            return Ok(());
        }
        let located = yaml::at_line(self.lines.of(item.path.split('/').chain(steps)), &words);
        Err(if error.exceeded.is_some() { Error { detail: located.detail, ..error } } else { located })
    }

    /// Returns its id, unless an import has left it out. `service` is a new monitor's.
    pub async fn put(&mut self, item: &Item, service: Option<Uuid>) -> Result<Option<Uuid>> {
        let known = self.inventory.find(item.kind, &item.key).cloned();
        if let Some(known) = known.as_ref().filter(|_| self.manner.is_import()) {
            if item.kind == Kind::Monitor && !objects::has_same_target(&known.settings, &item.fields) {
                self.note(
                    item,
                    Fate::LeftOut,
                    "A monitor of this name is there already, with another target.".into(),
                );
            }
            return Ok(Some(known.id));
        }
        let before = known.as_ref().map(|known| self.inventory.in_file(known));
        let mut wanted = item.fields.clone();
        if let Err(error) = self.keep_secrets(&mut wanted, before.as_ref()) {
            return self.refuse(item, error).map(|()| None);
        }
        if let Some((known, before)) = known.as_ref().zip(before.as_ref()) {
            for (field, default) in self.inventory.defaults(item.kind, &item.fields) {
                wanted.entry(field).or_insert(default);
            }
            wanted.retain(|field, value| before.get(field).unwrap_or(&Value::Null) != value);
            if wanted.is_empty() {
                return Ok(Some(known.id));
            }
        }
        if let Err(error) = self.spend(weight(&item.fields.clone().into())) {
            return self.refuse(item, error).map(|()| None);
        }
        let Some(mut fields) = self.with_ids(item, &wanted)? else { return Ok(None) };
        if let Some(service) = service.filter(|_| known.is_none()) {
            fields["service_id"] = service.to_string().into();
        }
        let part = self.change.begin_part().await?;
        let written =
            match objects::write(&mut self.change, item.kind, known.map(|known| known.id), fields).await {
                Ok(written) => written,
                Err(error) => {
                    self.refuse(item, error)?;
                    return self.change.end_part(part, false).await.map(|()| None);
                }
            };
        let entry =
            Entry { id: written.id, kind: item.kind, key: item.key.clone(), settings: written.settings };
        let fields = before.map(|before| differences(item.kind, &before, &self.inventory.in_file(&entry)));
        // Another spelling of the same, such as `example.com` for its full URL, leaves no trace.
        let is_change = fields.as_ref().is_none_or(|fields| !fields.is_empty());
        self.change.end_part(part, is_change).await?;
        if is_change {
            let note = written.note.filter(|_| !self.manner.is_dry_run);
            let told = self.tell(
                if fields.is_some() { Action::Update } else { Action::Create },
                item.kind,
                &item.key,
            );
            (told.fields, told.note) = (fields.unwrap_or_default(), note);
            self.inventory.put(entry);
        }
        Ok(Some(written.id))
    }

    pub async fn add_history(&mut self, item: &Item) -> Result {
        let mut fields = item.fields.clone();
        if let Err(error) = self.spend(weight(&fields.clone().into())) {
            return self.refuse(item, error);
        }
        if self.would_expose(&fields) {
            if item.kind == Kind::Maintenance {
                return self.refuse(item, Error::conflict("Its page was private, and is not here."));
            }
            fields.insert("is_public".into(), false.into());
            self.note(
                item,
                Fate::Changed,
                "It is staff-only, since its page was private and is not here.".into(),
            );
        }
        if self.manner.is_import() && self.manner.is_dry_run {
            // Its services were made in an earlier part, which a dry run has taken back.
            fields.remove("services");
        }
        let Some(fields) = self.with_ids(item, &fields)? else { return Ok(()) };
        let part = self.change.begin_part().await?;
        let is_new = match history::add(&mut self.change, item.kind, fields, self.manner.is_import()).await {
            Ok(is_new) => is_new,
            Err(error) => self.refuse(item, error).map(|()| false)?,
        };
        if is_new {
            self.tell(Action::Create, item.kind, &item.key);
        }
        self.change.end_part(part, is_new).await
    }

    /// An import goes without what it cannot find, unless that would widen the object's reach.
    fn with_ids(&mut self, item: &Item, fields: &Fields) -> Result<Option<Value>> {
        let mut unknown = Vec::new();
        let converted = self.inventory.with_ids(fields, &mut unknown);
        let is_emptied = ["service_ids", "locations"]
            .iter()
            .any(|field| converted[field].as_array().is_some_and(Vec::is_empty));
        for error in unknown {
            if !self.manner.is_import() || is_emptied && item.kind != Kind::Incident {
                let error = if self.manner.is_import() {
                    error.into()
                } else {
                    self.inventory.with_suggestion(error)
                };
                return self.refuse(item, error).map(|()| None);
            }
            self.note(item, Fate::Changed, Error::from(error).detail);
        }
        Ok(Some(converted))
    }

    /// A secret whose variable was not given keeps its stored value.
    fn keep_secrets(&mut self, wanted: &mut Fields, before: Option<&Fields>) -> Result {
        for (field, value) in wanted {
            let stored = before.and_then(|before| before.get(field)).unwrap_or(&Value::Null);
            let slots = match value {
                Value::Object(headers) if field == "headers" => {
                    headers.iter_mut().map(|(name, value)| (value, &stored[name])).collect()
                }
                _ => vec![(value, stored)],
            };
            for (slot, stored) in slots {
                let Some(name) = variables::unset(slot) else { continue };
                self.applied.missing_variables.push(name.into());
                if stored.is_null() {
                    return Err(Error::invalid(
                        field,
                        format!("Set the variable {}.", text::excerpt(name, 100)),
                    ));
                }
                *slot = stored.clone();
            }
        }
        Ok(())
    }

    /// Namesakes are matched in order. Once the file has dropped one, a stored secret could be the wrong one's.
    pub fn ensure_secrets_are_their_own(&mut self, all: &[Item]) -> Result {
        let keeps_secret = |item: &&Item| {
            let headers = item.fields.get("headers").and_then(Value::as_object).into_iter().flatten();
            item.fields.iter().chain(headers).any(|(_, value)| variables::unset(value).is_some())
        };
        let keys: HashSet<_> = all.iter().map(|item| item.key.as_str()).collect();
        for item in all.iter().filter(keeps_secret).filter(|_| !self.manner.is_import()).collect::<Vec<_>>() {
            let name = item
                .key
                .rsplit_once('#')
                .filter(|(_, place)| place.parse::<usize>().is_ok())
                .map_or(&*item.key, |parts| parts.0);
            let mut stored = (2..)
                .map(|place| format!("{name}#{place}"))
                .take_while(|key| self.inventory.find(item.kind, key).is_some());
            if stored.any(|key| !keys.contains(key.as_str())) {
                self.refuse(item, Error::invalid("name", "More have this name than the file lists. Set its variables, or rename one in the console."))?;
            }
        }
        Ok(())
    }

    /// Whether the page that an import names is private in the file, and here is open to all or not there.
    pub fn would_expose(&self, fields: &Fields) -> bool {
        let page = fields.get("page").map(|page| words(page).trim().to_lowercase());
        let is_private_here =
            |page| self.inventory.find(Kind::Page, page).is_some_and(|known| !is_open(&known.settings));
        page.as_deref().is_some_and(|page| self.private_pages.contains(page) && !is_private_here(page))
    }
}

pub fn is_open(page: &Value) -> bool {
    page["is_public"] != false && page["members_only"] != true && page["password"].is_null()
}

fn differences(kind: Kind, before: &Fields, after: &Fields) -> Vec<FieldDifference> {
    let shown = |field: &str, value: Option<&Value>| match value {
        None | Some(Value::Null) => Value::Null,
        Some(_) if kind.is_secret(field) => HIDDEN.into(),
        Some(Value::Object(headers)) if field == "headers" => {
            let mask = |(name, value): (&String, &Value)| {
                (name.clone(), if is_harmless(name) { value.clone() } else { HIDDEN.into() })
            };
            headers.iter().map(mask).collect()
        }
        Some(value) => value.clone(),
    };
    let fields = std::collections::BTreeSet::from_iter(before.keys().chain(after.keys()));
    let changed = fields.into_iter().filter(|field| before.get(*field) != after.get(*field));
    let describe = |field: &String| FieldDifference {
        field: field.clone(),
        before: shown(field, before.get(field)),
        after: shown(field, after.get(field)),
    };
    changed.map(describe).collect()
}
