//! Kuma's status pages, with their incidents and maintenance.

use std::collections::HashMap;

use jiff::civil::{DateTime, Time as TimeOfDay, date};
use serde_json::{Value, json};

use super::{Row, by};
use crate::{
    importers::{Conversion, written},
    manifest::{Kind, items},
    text,
};

const WEEKDAYS: [&str; 8] = ["sun", "mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// Where a monitor is shown.
pub struct Place {
    pub page: String,
    pub group: String,
    pub rank: usize,
}

/// Returns the monitors' places, and the pages' slugs, each by id.
pub fn add_pages(
    tables: &Value,
    conversion: &mut Conversion,
) -> (HashMap<String, Place>, HashMap<String, String>) {
    let rows = |table: &str| Row::all(&tables[table]);
    let (groups, members, domains) = (
        by(rows("group"), "statuspageid"),
        by(rows("monitor_group"), "groupid"),
        by(rows("status_page_cname"), "statuspageid"),
    );
    let (mut places, mut slugs) = (HashMap::<String, Place>::new(), HashMap::new());
    for page in rows("status_page") {
        let (id, title) = (page.text("id"), conversion.name(&page.text("title")));
        let slug = text::slugs_for(&page.text("slug"), "kuma").next().unwrap_or_default();
        let is_private = page.is_off("published") || page.has("password");
        conversion.add(
            Kind::Page,
            json!({ "slug": slug, "title": title, "is_public": is_private.then_some(false),
            "description": text::excerpt(&page.text("description"), 1000) }),
        );
        let lost = [
            (
                page.text("customcss").split_whitespace().collect::<String>().len() > "body{}".len(),
                "custom CSS",
            ),
            (page.has("footertext"), "footer"),
            (page.has("icon") && page.text("icon") != "/icon.svg", "logo"),
            (page.has("analyticsid") || page.has("googleanalyticstagid"), "analytics"),
            (domains.contains_key(&id), "domain names"),
        ];
        let lost = Vec::from_iter(lost.iter().filter(|(is_lost, _)| *is_lost).map(|(_, what)| *what));
        if !lost.is_empty() {
            conversion.changed(&title, format!("The page came without its {}.", lost.join(", ")));
        }
        for group in groups.get(&id).into_iter().flatten() {
            for monitor in
                members.get(&group.text("id")).into_iter().flatten().map(|member| member.text("monitorid"))
            {
                let (place, rank) = (places.get(&monitor).map(|place| place.page.clone()), places.len());
                match place {
                    Some(first) => conversion.changed(
                        &title,
                        format!("A service is on one page only: monitor {monitor} is on {first}."),
                    ),
                    None => drop(
                        places.insert(monitor, Place { page: slug.clone(), group: group.text("name"), rank }),
                    ),
                }
            }
        }
        slugs.insert(id, slug);
    }
    (places, slugs)
}

pub fn add_incidents(rows: &[Row], pages: &HashMap<String, String>, conversion: &mut Conversion) {
    for row in rows {
        let title = conversion.name(&row.text("title"));
        let Some((page, start)) = pages.get(&row.text("statuspageid")).zip(row.time("createddate")) else {
            conversion.left_out(&title, "The incident has no page or no date.");
            continue;
        };
        let body = if row.has("content") { row.text("content") } else { title.clone() };
        let mut updates = vec![json!({ "at": start, "status": "investigating", "body": body })];
        if row.is_off("pin") || row.is_off("active") {
            let end = row.time("lastupdateddate").unwrap_or(start).max(start);
            updates.push(json!({ "at": end, "status": "resolved", "body": "Resolved." }));
        }
        let severity = [("danger", "critical"), ("warning", "major")]
            .iter()
            .find(|(style, _)| row.text("style") == *style)
            .map_or("minor", |pair| pair.1);
        conversion.add(
            Kind::Incident,
            json!({ "title": title, "page": page, "severity": severity, "updates": updates }),
        );
    }
}

/// `services` has the slug and the parent of each monitor, by its id.
pub fn add_maintenances(
    tables: &Value,
    services: &HashMap<String, (String, String)>,
    conversion: &mut Conversion,
) {
    let links = by(Row::all(&tables["monitor_maintenance"]), "maintenanceid");
    let server_zone = Row::all(&tables["server_zone"]).first().map(|row| written(&row.json("value")));
    for row in Row::all(&tables["maintenance"]) {
        let title = conversion.name(&row.text("title"));
        let chosen = Vec::from_iter(
            links.get(&row.text("id")).into_iter().flatten().map(|link| link.text("monitorid")),
        );
        let covered =
            services.iter().filter(|(id, (_, parent))| chosen.contains(id) || chosen.contains(parent));
        let mut slugs = Vec::from_iter(covered.map(|(_, (slug, _))| slug));
        slugs.sort();
        match timing(&row) {
            _ if row.is_off("active") => conversion.left_out(&title, "The maintenance is paused."),
            _ if slugs.is_empty() => {
                conversion.left_out(&title, "The maintenance covers no monitor that was imported.")
            }
            None => conversion.left_out(
                &title,
                format!("Belfry has no maintenance like this {} one.", row.text("strategy")),
            ),
            Some(mut maintenance) => {
                let own_zone = Some(row.text("timezone"))
                    .filter(|zone| !["", "SAME_AS_SERVER"].contains(&zone.as_str()));
                maintenance["time_zone"] = own_zone.or(server_zone.clone()).unwrap_or("UTC".into()).into();
                (maintenance["title"], maintenance["body"]) = (title.into(), row.text("description").into());
                (maintenance["services"], maintenance["notify"]) = (json!(slugs), false.into());
                conversion.add(Kind::Maintenance, maintenance);
            }
        }
    }
}

fn timing(row: &Row) -> Option<Value> {
    let local = |key| row.text(key).parse::<DateTime>().ok();
    let strategy = row.text("strategy");
    if strategy == "single" {
        return Some(json!({ "starts_at": local("startdate")?, "ends_at": local("enddate")? }));
    }
    let (from, until): (TimeOfDay, TimeOfDay) =
        (row.text("starttime").parse().ok()?, row.text("endtime").parse().ok()?);
    let mut first = local("startdate").map_or(date(2024, 1, 1), |start| start.date());
    let (days, mut weekdays) = (row.json("daysofmonth"), Vec::<&str>::new());
    let repeat = match (strategy.as_str(), row.number("intervalday"), items(&days)) {
        ("recurring-interval", Some(1), _) => "daily",
        ("recurring-interval", Some(7), _) => "weekly",
        ("recurring-weekday", ..) => {
            weekdays.extend(
                items(&row.json("weekdays")).iter().filter_map(|day| WEEKDAYS.get(day.as_u64()? as usize)),
            );
            (!weekdays.is_empty()).then_some("weekly")?
        }
        ("recurring-day-of-month", _, [day]) => {
            first = first
                .series(jiff::Span::new().days(1))
                .take(62)
                .find(|each| Some(i64::from(each.day())) == day.as_i64())?;
            "monthly"
        }
        _ => return None,
    };
    let last = if until > from { first } else { first.tomorrow().ok()? };
    Some(
        json!({ "starts_at": first.to_datetime(from), "ends_at": last.to_datetime(until), "repeat": repeat, "weekdays": weekdays,
        "repeat_until": local("enddate").map(|end| end.date()) }),
    )
}
