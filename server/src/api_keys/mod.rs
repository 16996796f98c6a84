//! Keys for scripts. A key acts in one organization, with at most the role of the member who made it.

mod routes;

use sea_query::ExprTrait;

pub use self::routes::routes;
use crate::{clock::HOUR, plans::Feature, prelude::*, secrets, text};

/// Tells a key from an access token, and lets secret scanners recognise one.
pub const PREFIX: &str = "belfry_";

text_enum! {
    pub enum KeyAccess {
        ReadOnly = "read_only",
        ReadWrite = "read_write",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = ApiKeyFields)]
    pub struct ApiKey in "api_keys" of Tenant {
        pub id: ApiKeyId,
        /// The member who made it. It is deleted when they leave.
        pub member_id: MemberId,
        pub name: String,
        pub access: KeyAccess,
        /// Its first characters, to recognise it by.
        pub prefix: String,
        #[serde(skip)]
        hash: String,
        pub created_by: String,
        /// To within an hour.
        pub last_used_at: Option<Time>,
        pub created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = ApiKey)]
struct ApiKeyView {
    #[serde(flatten)]
    fields: ApiKey,
    /// Null except in the reply that creates it.
    key: Option<String>,
}

impl From<ApiKey> for ApiKeyView {
    fn from(fields: ApiKey) -> Self {
        Self { fields, key: None }
    }
}

impl Subject for ApiKey {
    const KIND: &str = "api_key";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewApiKey, ApiKeyPatch;
    required {
        name: String,
    }
    optional {
        /// Defaults to `read_write`.
        access: KeyAccess,
    }
}

async fn create(change: &mut Change, member_id: MemberId, new: NewApiKey) -> Result<ApiKeyView> {
    change.plan().feature(Feature::ApiKeys)?;
    let key = format!("{PREFIX}{}", secrets::random_token());
    let fields = ApiKey {
        id: ApiKeyId::generate(),
        member_id,
        name: text::name("name", &new.name)?,
        access: new.access.unwrap_or(KeyAccess::ReadWrite),
        prefix: key[..PREFIX.len() + 4].into(),
        hash: secrets::fingerprint(&key),
        created_by: change.actor_name().unwrap_or_default(),
        last_used_at: None,
        created_at: change.now,
    };
    change.insert(&fields).await?;
    change.audit("created", &fields).await?;
    Ok(ApiKeyView { fields, key: Some(key) })
}

pub async fn authenticate(app: &App, presented: &str) -> Result<Across<ApiKey>> {
    let key = app.db.read().first::<Across<ApiKey>>(col("hash").eq(secrets::fingerprint(presented))).await?;
    let key = key.ok_or_else(|| {
        Error::unauthorized("unauthorized", "This API key does not exist or has been deleted.")
    })?;
    if key.row.last_used_at.is_none_or(|last| app.now().since(last) >= HOUR) {
        let mut db = app.db.write().await?;
        db.update::<Across<ApiKey>>(col("id").eq(key.row.id), vec![("last_used_at", app.now().into())])
            .await?;
        db.commit().await?;
    }
    Ok(key)
}

record! {
    struct KeyId in "api_keys" of Tenant {
        id: uuid::Uuid,
    }
}

pub async fn still_there(db: &mut Tenant, ids: &[uuid::Uuid]) -> Result<Vec<uuid::Uuid>> {
    Ok(db.all_in::<KeyId, _>("id", ids).await?.iter().map(|key| key.id).collect())
}
