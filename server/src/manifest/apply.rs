//! Applies a whole file in one transaction, in the order in which its objects need each other.

use std::collections::HashSet;

use serde_json::Value;

use super::{
    Action, Applied, Kind, Manifest,
    inventory::{Inventory, Namesakes},
    items, objects,
    reconcile::{Item, Reconciler, is_open},
    words,
};
use crate::{
    http::{Access, Configure},
    pages,
    prelude::*,
    text, yaml,
};

const MOST_PASSWORDS: usize = 20;
const NAMED: [Kind; 3] = [Kind::Channel, Kind::Schedule, Kind::Policy];

#[derive(Clone, Copy, Default)]
pub struct Manner {
    pub is_dry_run: bool,
    pub prunes: bool,
    /// An import only adds, and goes on past what is refused. This is whether its monitors may run.
    pub import_starts: Option<bool>,
}

impl Manner {
    pub(super) fn is_import(self) -> bool {
        self.import_starts.is_some()
    }
}

pub async fn apply(access: &Access<Configure>, mut manifest: Manifest, manner: Manner) -> Result<Applied> {
    hash_passwords(access, &mut manifest, manner).await?;
    let (document, mut change) = (&manifest.document, access.change().await?);
    let slugs = manner.is_import().then(|| mentioned_slugs(document));
    let slugs = slugs.as_ref().map(|slugs| Vec::from_iter(slugs.iter().map(String::as_str)));
    let inventory = Inventory::load(&access.app, &mut change, slugs.as_deref()).await?;
    let private = items(&document["pages"]).iter().filter(|page| manner.is_import() && !is_open(page));
    let private_pages = private.map(slug_of).collect();
    let mut run = Reconciler {
        change,
        inventory,
        manner,
        lines: &manifest.lines,
        applied: Applied::default(),
        spent: 0,
        private_pages,
    };

    let mut pages = listed(document, Kind::Page, "", "");
    pages.sort_by_key(|page| page.fields.get("is_default") != Some(&true.into()));
    run.ensure_distinct(pages.iter())?;
    for page in &pages {
        if run.put(page, None).await?.is_some() && page.fields.get("is_default") == Some(&true.into()) {
            run.inventory.default_page = page.key.clone();
        }
    }
    let services = run.place_services(document, &pages)?;
    let named = NAMED.map(|kind| listed(document, kind, "", ""));
    // What goes makes room in the plan for what comes.
    if document.get("services").is_some() {
        run.prune_services(&services).await?;
    }
    for (kind, all) in
        NAMED.into_iter().zip(&named).filter(|(kind, _)| document.get(kind.section()).is_some())
    {
        run.ensure_secrets_are_their_own(all)?;
        run.prune(kind, &all.iter().map(|item| item.key.as_str()).collect()).await?;
        for item in all {
            run.put(item, None).await?;
        }
    }
    run.put_services(services).await?;
    if document.get("pages").is_some() {
        let default = run.inventory.default_page.clone();
        run.prune(
            Kind::Page,
            &pages.iter().map(|page| page.key.as_str()).chain([default.as_str()]).collect(),
        )
        .await?;
    }
    for item in [Kind::Incident, Kind::Maintenance]
        .into_iter()
        .flat_map(|kind| listed(document, kind, "", ""))
        .collect::<Vec<_>>()
    {
        run.add_history(&item).await?;
    }
    let Reconciler { change, applied: whole, .. } = run;
    if !manner.is_dry_run {
        change.commit().await?;
    }
    let mut applied = Applied::default();
    applied.absorb(whole);
    Ok(applied)
}

/// Hashing is too slow for a transaction. A password that is the stored one keeps its hash, and so changes nothing.
async fn hash_passwords(access: &Access<Configure>, manifest: &mut Manifest, manner: Manner) -> Result {
    let listed = manifest.document.get_mut("pages").and_then(Value::as_array_mut).into_iter().flatten();
    let locked = Vec::from_iter(listed.enumerate().filter(|(_, page)| page["password"].is_string()));
    if locked.len() > MOST_PASSWORDS {
        return Err(yaml::at_line(None, &format!("Give at most {MOST_PASSWORDS} pages a password at once.")));
    }
    let (stored, passwords) = (pages::all(&mut access.read()).await?, &access.app.passwords);
    for (index, page) in locked {
        let password = words(&page["password"]).to_owned();
        let known = stored
            .iter()
            .find(|known| known.slug == slug_of(page))
            .and_then(|known| known.password_hash.clone());
        let hash = match known {
            Some(hash)
                if manner.is_import() || passwords.verify(password.clone(), Some(hash.clone())).await? =>
            {
                hash
            }
            _ => passwords.hash("password", password).await.map_err(|error| {
                yaml::at_line(manifest.lines.of(["pages", &index.to_string(), "password"]), &error.detail)
            })?,
        };
        page["password"] = hash.into();
    }
    Ok(())
}

fn slug_of(object: &Value) -> String {
    let from_name = || text::slugs_for(words(&object["name"]), "service").next().unwrap_or_default();
    object["slug"].as_str().map_or_else(from_name, |slug| slug.trim().to_lowercase())
}

fn mentioned_slugs(document: &Value) -> Vec<String> {
    let objects =
        ["services", "incidents", "maintenances"].iter().flat_map(|section| items(&document[section]));
    let names =
        objects.flat_map(|object| items(&object["services"]).iter().chain(items(&object["depends_on"])));
    let named = names.filter_map(|name| words(name).rsplit('/').next()).map(str::to_lowercase);
    let all = named.chain(items(&document["services"]).iter().map(slug_of));
    // PostgreSQL refuses even to look for a NUL.
    Vec::from_iter(HashSet::<_>::from_iter(all.filter(|slug| !slug.contains('\0'))))
}

/// The objects of one kind in `owner`, whose own path and key come before theirs.
pub fn listed(owner: &Value, kind: Kind, path: &str, key: &str) -> Vec<Item> {
    let mut namesakes = Namesakes::default();
    let item = |(index, object): (usize, &Value)| {
        let one_line = |field| text::one_line(words(&object[field]));
        let key = match kind {
            Kind::Page | Kind::Service => slug_of(object),
            Kind::Incident | Kind::Maintenance => one_line("title"),
            _ => namesakes.key(format!("{key}{}", one_line("name"))),
        };
        let fields = object.as_object().cloned().unwrap_or_default();
        Item { kind, key, fields, path: format!("{path}{}/{index}", kind.section()) }
    };
    items(&owner[kind.section()]).iter().enumerate().map(item).collect()
}

impl Reconciler<'_> {
    pub fn ensure_distinct<'a>(&mut self, all: impl Iterator<Item = &'a Item>) -> Result {
        let mut seen = HashSet::new();
        let mut twins = all.filter(|item| !seen.insert(&item.key));
        twins.try_for_each(|twin| {
            self.refuse(
                twin,
                Error::invalid("slug", "Another has this slug, or this name and no slug. Give each its own."),
            )
        })
    }

    pub async fn prune(&mut self, kind: Kind, kept: &HashSet<&str>) -> Result {
        let unlisted = self
            .inventory
            .all(kind)
            .filter(|entry| !kept.contains(entry.key.as_str()) && !self.manner.is_import());
        for (id, key) in Vec::from_iter(unlisted.map(|entry| (entry.id, entry.key.clone()))) {
            if self.manner.prunes {
                self.spend(1)?;
                let deleted = objects::delete(&mut self.change, kind, id).await;
                deleted.map_err(|error| Error {
                    detail: format!("The {} {key}: {}", kind.as_str(), error.detail),
                    ..error
                })?;
                self.inventory.remove(id);
            }
            self.tell(if self.manner.prunes { Action::Delete } else { Action::Unlisted }, kind, &key);
        }
        Ok(())
    }
}
