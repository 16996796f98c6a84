//! A page's incidents by month, and as feeds.

use askama::Template;
use jiff::{ToSpan, civil::Date, fmt::rfc2822::DateTimePrinter};

use super::views::{IncidentCard, Site};
use crate::{
    clock,
    incidents::{self, End},
    orgs::Organization,
    pages::Page,
    plans::Allowance,
    prelude::*,
};

const MONTH_LIMIT: u64 = 500;
const FEED_LIMIT: u64 = 25;
const EVER: std::ops::Range<Time> = Time(0)..Time(i64::MAX);

/// One page's past, as far back as its plan shows.
pub struct Past<'a> {
    pub app: &'a App,
    pub db: &'a mut Tenant,
    pub organization: &'a Organization,
    pub page: &'a Page,
    pub now: Time,
}

#[derive(Template)]
#[template(path = "pages/history.html")]
pub struct Month {
    site: Site,
    first_day: Date,
    incidents: Vec<IncidentCard>,
    is_cut_short: bool,
    /// The nearest months that have something to show.
    earlier: Option<Date>,
    later: Option<Date>,
}

pub struct Feed {
    id: PageId,
    title: String,
    url: String,
    updated: Time,
    entries: Vec<Entry>,
}

struct Entry {
    id: IncidentId,
    title: String,
    published: Time,
    updated: Time,
    html: String,
}

#[derive(Template)]
#[template(path = "feeds/entry.html")]
struct EntryContent(IncidentCard);

#[derive(Template)]
#[template(path = "feeds/atom.xml")]
pub struct Atom(pub Feed);

#[derive(Template)]
#[template(path = "feeds/rss.xml")]
pub struct Rss(pub Feed);

impl Rss {
    fn date(&self, time: &Time) -> String {
        DateTimePrinter::new().timestamp_to_rfc9110_string(&time.timestamp()).unwrap_or_default()
    }
}

impl Past<'_> {
    async fn started(
        &mut self,
        within: std::ops::Range<Time>,
        from: End,
        limit: u64,
    ) -> Result<Vec<incidents::Incident>> {
        let history_start = Allowance::new(self.app, &self.organization.plan).history_start(self.now);
        incidents::started_within(self.db, self.page.id, within, history_start, from, limit).await
    }

    /// The month that starts on `first_day`, or else this one. Other months exist only if they had an incident.
    pub async fn month(mut self, first_day: Option<Date>) -> Result<Month> {
        let zone = clock::zone(&self.page.time_zone);
        let month_of = |time: Time| time.zoned(&zone).date().first_of_month();
        let this_month = month_of(self.now);
        let first_day = first_day.unwrap_or(this_month);
        let (start, end) =
            (clock::midnight(first_day, &zone)?, clock::midnight(first_day.checked_add(1.month())?, &zone)?);
        let found = self.started(start..end, End::Newest, MONTH_LIMIT).await?;
        if found.is_empty() && first_day != this_month {
            return Err(Error::not_found("month"));
        }
        let earlier = self.started(EVER.start..start, End::Newest, 1).await?.pop();
        let later = self.started(end..EVER.end, End::Oldest, 1).await?.pop();
        let views = incidents::views(self.app, self.db, found).await?;
        Ok(Month {
            site: Site::new(self.organization, self.page),
            first_day,
            is_cut_short: views.len() as u64 == MONTH_LIMIT,
            incidents: views.iter().map(|view| IncidentCard::new(view, self.page)).collect(),
            earlier: earlier.map(|incident| month_of(incident.started_at)),
            later: (first_day < this_month)
                .then(|| later.map_or(this_month, |incident| month_of(incident.started_at))),
        })
    }

    pub async fn feed(mut self) -> Result<Feed> {
        let found = self.started(EVER, End::Newest, FEED_LIMIT).await?;
        let mut entries = Vec::new();
        for view in incidents::views(self.app, self.db, found).await? {
            let published = view.incident.started_at;
            entries.push(Entry {
                id: view.incident.id,
                title: view.incident.title.clone(),
                published,
                // Not the incident's own `updated_at`, which staff-only events move too.
                updated: view.updates.iter().map(|update| update.created_at).fold(published, Time::max),
                html: EntryContent(IncidentCard::new(&view, self.page)).render()?,
            });
        }
        Ok(Feed {
            id: self.page.id,
            title: self.page.title.clone(),
            url: self.page.url(self.app, self.organization),
            updated: entries.iter().map(|entry| entry.updated).max().unwrap_or(self.page.created_at),
            entries,
        })
    }
}
