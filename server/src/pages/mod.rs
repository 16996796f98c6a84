//! Status pages as staff configure them. `public` renders them for visitors.

mod routes;
mod store;

pub use self::{
    routes::routes,
    store::{all, by_slug, default, every_public},
};
use crate::{
    orgs::{self, Organization},
    plans::{self, Feature, Quota},
    prelude::*,
    services, text,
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

    pub fn url(&self, app: &App, organization: &Organization) -> String {
        format!("{}{}", app.config.public_url, self.path(organization))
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
    }
    nullable {
        /// Visitors must enter it to see anything. At least 8 characters; never returned.
        password: String,
    }
}

/// A patch whose password has been hashed, which is too slow to do inside a transaction.
pub struct Prepared {
    patch: PagePatch,
    password_hash: Option<Option<String>>,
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
        paused_reason: None,
        created_at: change.now,
    };
    apply(change, &mut page, patch).await?;
    change.insert(&page).await?;
    let view = page.view(&change.app, &organization);
    change.changed("created", &view).await?;
    Ok(view)
}

async fn update(change: &mut Change, id: PageId, patch: Prepared) -> Result<PageView> {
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
    if page.password_hash.is_none() && matches!(password_hash, Some(Some(_))) {
        db.plan().feature(Feature::PasswordPages)?;
    }
    text::set(&mut page.password_hash, password_hash);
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

async fn delete(change: &mut Change, id: PageId) -> Result {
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
