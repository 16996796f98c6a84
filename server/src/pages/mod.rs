//! Status pages as staff configure them. `public` renders them for visitors.

pub mod branding;
mod colour;
mod routes;
mod store;

pub use self::{
    routes::routes,
    store::{all, by_domain, by_slug, default, every_public, proven_domains, unproven_since},
};
use crate::{
    domains,
    orgs::{self, Organization},
    plans::{self, Feature, Quota},
    prelude::*,
    services,
    signals::Signal,
    subscribers, text,
    words::Language,
};

/// Path segments that mean something else under an organization's default page.
const RESERVED: [&str; 10] = [
    "api",
    "assets",
    "embed",
    "history",
    "incident",
    "incidents",
    "maintenance",
    "subscribe",
    "unlock",
    "unsubscribe",
];

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = PageFields)]
    pub struct Page in "status_pages" of Tenant {
        pub id: PageId,
        pub title: String,
        pub slug: String,
        pub description: String,
        pub time_zone: String,
        pub is_public: bool,
        pub is_default: bool,
        #[serde(skip)]
        pub password_hash: Option<String>,
        pub members_only: bool,
        pub language: Language,
        /// The uptime that it promises, in percent.
        pub sla_target: Option<f64>,
        pub custom_domain: Option<String>,
        #[serde(skip)]
        pub domain_set_at: Option<Time>,
        /// Null until DNS has proven `custom_domain`, which is not served before.
        pub domain_verified_at: Option<Time>,
        /// Set while the plan has no room for it. It then answers 404, and its services pause.
        pub paused_reason: Option<String>,
        pub created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Page)]
pub struct PageView {
    #[serde(flatten)]
    pub page: Page,
    pub url: String,
    has_password: bool,
}

impl Subject for PageView {
    const KIND: &str = "page";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.page.id.0, &self.page.title)
    }
}

impl Page {
    /// Whether visitors can see it.
    pub fn is_served(&self) -> bool {
        self.is_public && self.paused_reason.is_none()
    }

    pub fn path(&self, organization: &Organization) -> String {
        if self.is_default {
            format!("/p/{}", organization.slug)
        } else {
            format!("/p/{}/{}", organization.slug, self.slug)
        }
    }

    pub fn is_locked(&self) -> bool {
        self.members_only || self.password_hash.is_some()
    }

    /// Its best address: its own domain, or else its subdomain, or else its path.
    pub fn url(&self, app: &App, organization: &Organization) -> String {
        match domains::host_of(app, organization, self) {
            Some(host) => domains::origin(app, &host),
            None => format!("{}{}", app.config.public_url, self.path(organization)),
        }
    }

    pub fn view(self, app: &App, organization: &Organization) -> PageView {
        PageView { url: self.url(app, organization), has_password: self.password_hash.is_some(), page: self }
    }
}

inputs! {
    NewPage, PagePatch;
    required {
        title: String,
    }
    optional {
        /// Made from the title when left out.
        slug: String,
        description: String,
        /// The IANA zone whose days the page shows. Defaults to the organization's.
        time_zone: String,
        /// A page that is not public answers 404 to everybody.
        is_public: bool,
        /// True moves the organization's bare address, `/p/<org>`, to this page.
        is_default: bool,
        /// Only members of the organization can see it, after signing in. It cannot also have a password.
        members_only: bool,
        /// Of all that Belfry itself says to visitors and subscribers. Defaults to `en`.
        language: Language,
    }
    nullable {
        /// Served once `/pages/{id}/domain/verify` has found its DNS record.
        custom_domain: String,
        /// In percent, such as 99.9.
        sla_target: f64,
        /// Visitors must enter it to see anything. At least 8 characters; never returned.
        password: String,
    }
}

/// A patch whose password has been hashed, which is too slow to do inside a transaction.
pub struct Prepared {
    pub patch: PagePatch,
    pub password_hash: Option<Option<String>>,
}

impl PagePatch {
    pub async fn prepare(mut self, app: &App) -> Result<Prepared> {
        let password_hash = match self.password.take() {
            Some(Some(password)) => Some(Some(app.passwords.hash("password", password).await?)),
            absent_or_cleared => absent_or_cleared,
        };
        Ok(Prepared { patch: self, password_hash })
    }
}

pub async fn create_default(change: &mut Change, title: &str) -> Result<PageView> {
    let patch = PagePatch {
        title: Some(title.into()),
        slug: Some("status".into()),
        is_default: Some(true),
        ..Default::default()
    };
    create(change, Prepared { patch, password_hash: None }).await
}

pub async fn create(change: &mut Change, patch: Prepared) -> Result<PageView> {
    let used = all(change).await?.len();
    change.plan().room(Quota::Pages, used as i64)?;
    let organization = orgs::current(change).await?;
    let mut page = Page {
        id: PageId::generate(),
        title: String::new(),
        slug: String::new(),
        description: String::new(),
        time_zone: organization.time_zone.clone(),
        is_public: true,
        is_default: false,
        password_hash: None,
        members_only: false,
        language: Language::English,
        sla_target: None,
        custom_domain: None,
        domain_set_at: None,
        domain_verified_at: None,
        paused_reason: None,
        created_at: change.now,
    };
    apply(change, &mut page, patch).await?;
    change.insert(&page).await?;
    let view = page.view(&change.app, &organization);
    change.changed("created", &view).await?;
    Ok(view)
}

pub async fn update(change: &mut Change, id: PageId, patch: Prepared) -> Result<PageView> {
    let mut page = change.get(id).await?;
    apply(change, &mut page, patch).await?;
    change.save(&page).await?;
    plans::rebalance(change).await?;
    change.withdraw_pages();
    let page: Page = change.get(id).await?;
    let organization = orgs::current(change).await?;
    let view = page.view(&change.app, &organization);
    change.changed("updated", &view).await?;
    Ok(view)
}

async fn apply(db: &mut Change, page: &mut Page, Prepared { patch, password_hash }: Prepared) -> Result {
    // A lock from a higher plan stays, and its password can still be changed if it leaks.
    let lock_before = (page.is_locked(), page.members_only);
    text::set(&mut page.password_hash, password_hash);
    text::set(&mut page.members_only, patch.members_only);
    if page.members_only && page.password_hash.is_some() {
        return Err(Error::invalid(
            "members_only",
            "A page has a password or is for members, not both. Remove the other.",
        ));
    }
    if page.is_locked() && !lock_before.0 {
        db.plan().feature(Feature::PasswordPages)?;
    }
    if (page.is_locked(), page.members_only) != lock_before {
        subscribers::follow_lock(db, page).await?;
    }
    if let Some(typed) = patch.custom_domain {
        set_domain(db, page, typed.filter(|typed| !typed.trim().is_empty()))?;
    }
    text::set(&mut page.language, patch.language);
    text::set(&mut page.sla_target, patch.sla_target.map(sla_target).transpose()?);
    text::set_checked(&mut page.title, "title", patch.title, text::name)?;
    text::set_checked(&mut page.slug, "slug", patch.slug, text::slug)?;
    text::set_checked(&mut page.description, "description", patch.description, text::description)?;
    text::set_checked(&mut page.time_zone, "time_zone", patch.time_zone, text::time_zone)?;
    text::set(&mut page.is_public, patch.is_public);

    let others: Vec<_> = all(db).await?.into_iter().filter(|other| other.id != page.id).collect();
    let in_use = |slug: &str| others.iter().any(|other| other.slug == slug);
    if page.slug.is_empty() {
        page.slug.extend(
            text::slugs_for(&page.title, "page")
                .find(|slug| !in_use(slug) && !RESERVED.contains(&slug.as_str())),
        );
    } else if RESERVED.contains(&page.slug.as_str()) {
        return Err(Error::invalid("slug", format!("\"{}\" is reserved. Choose another slug.", page.slug)));
    } else if in_use(&page.slug) {
        return Err(Error::taken("slug", "Another of your pages has this slug."));
    }

    match (page.is_default, patch.is_default) {
        (true, Some(false)) => {
            return Err(Error::invalid("is_default", "Make another page the default instead."));
        }
        (false, Some(true)) => {
            store::clear_default(db).await?;
            page.is_default = true;
        }
        _ => {}
    }
    Ok(())
}

fn set_domain(change: &mut Change, page: &mut Page, typed: Option<String>) -> Result {
    let domain = typed.map(|typed| domains::claimable(&change.app, &typed)).transpose()?;
    if domain != page.custom_domain {
        if domain.is_some() {
            change.plan().feature(Feature::CustomDomain)?;
        }
        (page.custom_domain, page.domain_set_at, page.domain_verified_at) = (domain, Some(change.now), None);
        change.signal(Signal::Domains);
    }
    Ok(())
}

/// Notes whether DNS proves `domain`, if the page still has it.
pub async fn note_proof(change: &mut Change, id: PageId, domain: &str, is_proven: bool) -> Result {
    let page = change.find::<Page>(id).await?.filter(|page| page.custom_domain.as_deref() == Some(domain));
    let Some(mut page) = page.filter(|page| page.domain_verified_at.is_some() != is_proven) else {
        return Ok(());
    };
    page.domain_verified_at = is_proven.then_some(change.now);
    change.save(&page).await?;
    change.withdraw_pages();
    change.signal(Signal::Domains);
    let organization = orgs::current(change).await?;
    let view = page.view(&change.app, &organization);
    change.changed("domain_verified", &view).await
}

pub fn sla_target(percent: Option<f64>) -> Result<Option<f64>> {
    if percent.is_some_and(|percent| !(1.0..=100.0).contains(&percent)) {
        return Err(Error::invalid("sla_target", "Use a percentage from 1 to 100, such as 99.9."));
    }
    Ok(percent)
}

pub async fn delete(change: &mut Change, id: PageId) -> Result {
    let page: Page = change.get(id).await?;
    if page.is_default {
        return Err(Error::conflict(
            "The default page cannot be deleted. Make another page the default first.",
        ));
    }
    for service in services::on_page(change, id).await? {
        services::remove(change, &service).await?;
    }
    change.delete::<Page>(id).await?;
    plans::rebalance(change).await?;
    change.withdraw_pages();
    let organization = orgs::current(change).await?;
    let view = page.view(&change.app, &organization);
    change.deleted(&view).await
}

/// The page that a request's `status_page_id` names, or the default one.
pub async fn chosen(db: &mut Tenant, id: Option<PageId>) -> Result<Page> {
    match id {
        Some(id) => db.get(id).await.map_err(|error| error.about("status_page_id")),
        None => default(db).await,
    }
}

/// The default page keeps its place first, and then the oldest.
pub async fn apply_plan(change: &mut Change) -> Result {
    for (rank, mut page) in all(change).await?.into_iter().enumerate() {
        let reason = change.plan().pause_reason(Quota::Pages, rank);
        if std::mem::replace(&mut page.paused_reason, reason) != page.paused_reason {
            change.save(&page).await?;
        }
        services::apply_plan(change, &page).await?;
    }
    Ok(())
}
