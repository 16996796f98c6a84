//! A file's services: where each is, its monitors, what it depends on, and their order.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;
use uuid::Uuid;

use super::{
    Action, Fate, FieldDifference, Fields, Kind,
    apply::listed,
    items,
    reconcile::{Item, Reconciler},
    weight, words,
};
use crate::{http::from_value, prelude::*, services, uptime};

pub struct Listed {
    service: Item,
    monitors: Vec<Item>,
    history: Value,
}

impl Reconciler<'_> {
    /// Settles each service's page and slug, which make its key.
    pub fn place_services(&mut self, document: &Value, pages: &[Item]) -> Result<Vec<Listed>> {
        let mut all = Vec::new();
        for (mut service, written) in
            listed(document, Kind::Service, "", "").into_iter().zip(items(&document["services"]))
        {
            let mut page = written["page"]
                .as_str()
                .map_or(self.inventory.default_page.clone(), |page| page.trim().to_lowercase());
            let is_exposed = self.would_expose(&service.fields);
            let is_homeless = self.manner.is_import() && self.inventory.find(Kind::Page, &page).is_none();
            service.fields.extend(is_exposed.then(|| ("is_visible".into(), false.into())));
            if is_exposed || is_homeless {
                let whose =
                    Item { kind: Kind::Page, key: page.clone(), fields: Fields::new(), path: String::new() };
                let hidden = if is_exposed { "hidden, " } else { "" };
                let place = if is_homeless {
                    "on the default page"
                } else {
                    "since the page of this name here is public"
                };
                self.note(&whose, Fate::Changed, format!("Its services are {hidden}{place}."));
            }
            if is_homeless {
                page = self.inventory.default_page.clone();
            }
            service.fields.extend([
                ("slug".into(), service.key.as_str().into()),
                ("page".into(), page.as_str().into()),
            ]);
            service.key = format!("{page}/{}", service.key);
            let monitors =
                listed(written, Kind::Monitor, &format!("{}/", service.path), &format!("{}/", service.key));
            self.ensure_secrets_are_their_own(&monitors)?;
            service.fields.remove("monitors");
            let history = service.fields.remove("history").unwrap_or_default();
            all.push(Listed { service, monitors, history });
        }
        self.ensure_distinct(all.iter().map(|each| &each.service))?;
        // One that has left a page of this file for another keeps its history.
        let claimed: HashSet<_> = all.iter().map(|each| each.service.key.as_str()).collect();
        for key in all.iter().map(|each| &each.service.key).filter(|_| !self.manner.is_import()) {
            let slug = key.split_once('/').unwrap_or_default().1;
            let mut earlier = pages.iter().map(|page| format!("{}/{slug}", page.key));
            let is_free = |from: &String| {
                !claimed.contains(from.as_str()) && self.inventory.find(Kind::Service, from).is_some()
            };
            if let Some(from) =
                earlier.find(is_free).filter(|_| self.inventory.find(Kind::Service, key).is_none())
            {
                self.inventory.move_service(&from, key);
            }
        }
        Ok(all)
    }

    pub async fn prune_services(&mut self, all: &[Listed]) -> Result {
        let services: HashSet<_> = all.iter().map(|each| each.service.key.as_str()).collect();
        // The monitors of a service that is not listed go, or stay, with it.
        let is_listed = |key: &String| {
            key.match_indices('/').nth(1).is_some_and(|(end, _)| services.contains(&key[..end]))
        };
        let others = Vec::from_iter(
            self.inventory.all(Kind::Monitor).map(|each| each.key.clone()).filter(|key| !is_listed(key)),
        );
        let monitors = all.iter().flat_map(|each| &each.monitors).map(|monitor| &monitor.key).chain(&others);
        let monitors = monitors.map(String::as_str).collect();
        self.prune(Kind::Monitor, &monitors).await?;
        self.prune(Kind::Service, &services).await
    }

    pub async fn put_services(&mut self, mut all: Vec<Listed>) -> Result {
        let (mut dependants, mut order) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for each in &mut all {
            // A service may depend on one further down, so that is set once all are there.
            let known = self
                .inventory
                .find(Kind::Service, &each.service.key)
                .map(|known| self.inventory.in_file(known));
            let wanted = each.service.fields.remove("depends_on");
            if let Some(known) = known.as_ref().filter(|_| wanted.is_some()) {
                each.service.fields.insert("depends_on".into(), known["depends_on"].clone());
            }
            let Some(id) = self.put_service(each, known.is_none()).await? else { continue };
            order.entry(words(&each.service.fields["page"]).to_owned()).or_default().push(ServiceId(id));
            if let Some(wanted) = wanted.filter(|_| known.is_none() || !self.manner.is_import()) {
                each.service.fields.insert("depends_on".into(), wanted);
                dependants.push((&each.service, known.is_none()));
            }
        }
        for (service, is_new) in dependants {
            self.link(service, is_new).await?;
        }
        for (page, ids) in order.into_iter().filter(|_| !self.manner.is_import()).collect::<Vec<_>>() {
            self.reorder(&page, &ids).await?;
        }
        Ok(())
    }

    async fn put_service(&mut self, listed: &mut Listed, is_new: bool) -> Result<Option<Uuid>> {
        if !is_new {
            let is_shown = self
                .inventory
                .find(Kind::Service, &listed.service.key)
                .is_some_and(|known| known.settings["is_visible"] == true);
            let adds = listed
                .monitors
                .iter()
                .any(|monitor| self.inventory.find(Kind::Monitor, &monitor.key).is_none());
            if self.manner.is_import()
                && is_shown
                && adds
                && listed.service.fields.get("is_visible") == Some(&false.into())
            {
                let clash = Error::conflict("It should be hidden, and a visible service has its slug.");
                return self.refuse(&listed.service, clash).map(|()| None);
            }
            let id = self.put(&listed.service, None).await?;
            return self.put_monitors(listed, id).await.map(|_| id);
        }
        let (part, told) = (self.change.begin_part().await?, self.applied.changes.len());
        let id = self.put(&listed.service, None).await?;
        // Without any of its monitors it would show as operational, whatever happens.
        let is_watched = self.put_monitors(listed, id).await? > 0 || listed.monitors.is_empty();
        if let Some(id) = id.filter(|_| is_watched && !listed.history.is_null()) {
            self.spend(weight(&serde_json::json!({ "history": listed.history })))?;
            let now = self.change.now;
            match from_value(listed.history.take()) {
                Ok(past) => uptime::record_past(&mut self.change, ServiceId(id), past, now).await?,
                Err(error) => self.refuse(&listed.service, Error::invalid("history", error.detail))?,
            }
        }
        if let Some(id) = id.filter(|_| !is_watched) {
            self.inventory.remove(id);
            self.applied.changes.truncate(told);
        }
        self.change.end_part(part, is_watched).await.map(|()| id.filter(|_| is_watched))
    }

    /// Returns how many of them are there now.
    async fn put_monitors(&mut self, listed: &mut Listed, service: Option<Uuid>) -> Result<usize> {
        let (mut count, shortest) = (0, self.inventory.shortest_interval);
        for monitor in listed.monitors.iter_mut().filter(|_| service.is_some()) {
            if let Some(starts) = self
                .manner
                .import_starts
                .filter(|_| self.inventory.find(Kind::Monitor, &monitor.key).is_none())
            {
                monitor.fields.extend((!starts).then(|| ("is_active".into(), false.into())));
                if monitor
                    .fields
                    .get("interval_seconds")
                    .and_then(Value::as_i64)
                    .is_some_and(|own| own < shortest)
                {
                    monitor.fields.insert("interval_seconds".into(), shortest.into());
                    self.note(monitor, Fate::Changed, format!("The plan checks at most every {shortest} s."));
                }
            }
            count += usize::from(self.put(monitor, service).await?.is_some());
        }
        Ok(count)
    }

    async fn link(&mut self, service: &Item, is_new: bool) -> Result {
        let (manner, told) = (self.manner, self.applied.changes.len());
        self.manner.import_starts = None;
        let linked = self.put(service, None).await;
        self.manner = manner;
        if is_new {
            self.applied.changes.truncate(told);
        }
        match linked {
            Err(error) if manner.is_import() && error.status.is_client_error() => {
                self.note(service, Fate::Changed, error.detail)
            }
            linked => drop(linked?),
        }
        Ok(())
    }

    async fn reorder(&mut self, page: &str, wanted: &[ServiceId]) -> Result {
        let Some(id) = self.inventory.find(Kind::Page, page).map(|page| PageId(page.id)) else {
            return Ok(());
        };
        let (all, listed) = (services::on_page(&mut self.change, id).await?, HashSet::<_>::from_iter(wanted));
        // Those that the file does not list keep their places.
        let mut next = wanted.iter();
        let order =
            Vec::from_iter(all.iter().filter_map(|each| {
                if listed.contains(&each.id) { next.next().copied() } else { Some(each.id) }
            }));
        if !all.iter().map(|each| &each.id).eq(&order) {
            self.spend(order.len() / 2)?;
            services::reorder(&mut self.change, &order).await?;
            let (before, after) = ("as it was".into(), "as in the file".into());
            self.tell(Action::Update, Kind::Page, page).fields.push(FieldDifference {
                field: "order".into(),
                before,
                after,
            });
        }
        Ok(())
    }
}
