//! Probes: other places to check from. The operator's are regions for all tenants; a tenant's own are private.

mod feed;
mod link;
mod routes;
mod silence;
pub mod trials;
mod wire;

use sea_query::{ExprTrait, Order, SelectStatement};

pub use self::{
    link::link_routes,
    routes::routes,
    silence::watch,
    wire::{BEAT, Instruction, RESULTS_PATH, Sent, Upload, WORK_PATH},
};
use crate::{
    checks::Location,
    plans::{Allowance, Feature},
    prelude::*,
    secrets, text,
};

pub const TOKEN_PREFIX: &str = "belfry_probe_";
pub const SERVER_NAME: &str = "Server";
/// For each tenant, and for the operator.
const MOST: i64 = 50;

text_enum! {
    pub enum ProbeStatus {
        Online = "online",
        /// Not heard from for 45 s. It has no vote.
        Silent = "silent",
        NeverConnected = "never_connected",
    }
}

record! {
    /// Regions have no tenant, so the table is a shared one. Reach it through `owned` and `selection`.
    pub struct Probe in "probes" of Conn {
        pub id: ProbeId,
        pub organization_id: Option<Scope>,
        pub name: String,
        token_hash: String,
        pub status: ProbeStatus,
        version: Option<String>,
        last_seen_at: Option<Time>,
        created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Probe)]
struct ProbeView {
    id: ProbeId,
    name: String,
    /// A region is the operator's, and checks for every organization.
    is_region: bool,
    status: ProbeStatus,
    last_seen_at: Option<Time>,
    version: Option<String>,
    /// Set while the plan has no private probes. It cannot connect then.
    paused_reason: Option<String>,
    created_at: Time,
}

/// The only reply that has its token.
#[derive(Serialize, ToSchema)]
struct KeyedProbe {
    #[serde(flatten)]
    probe: ProbeView,
    /// For `BELFRY_TOKEN`.
    token: String,
}

impl Subject for ProbeView {
    const KIND: &str = "probe";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewProbe, ProbePatch;
    required {
        name: String,
    }
    optional {}
}

impl Probe {
    pub fn is_region(&self) -> bool {
        self.organization_id.is_none()
    }

    /// Whether it checks a monitor of `scope` that has these `locations`.
    pub fn serves(&self, scope: Scope, locations: &[Location]) -> bool {
        let is_named = locations.contains(&Location(Some(self.id)));
        self.organization_id.map_or(is_named || locations.is_empty(), |owner| is_named && owner == scope)
    }

    fn view(self, plan: Option<Allowance>) -> ProbeView {
        let refusal =
            plan.filter(|_| !self.is_region()).and_then(|plan| plan.feature(Feature::PrivateProbes).err());
        ProbeView {
            id: self.id,
            is_region: self.is_region(),
            name: self.name,
            status: self.status,
            last_seen_at: self.last_seen_at,
            version: self.version,
            paused_reason: refusal.map(|refusal| refusal.detail),
            created_at: self.created_at,
        }
    }
}

/// The probes that are online, which are those that have a vote.
pub struct Roster(Vec<Probe>);

impl Roster {
    pub async fn online(db: &mut Conn) -> Result<Self> {
        db.query(Probe::matching(col("status").eq(ProbeStatus::Online)).order_by("id", Order::Asc).take())
            .await
            .map(Self)
    }

    /// Those of a monitor's `locations` that can be heard from, the server first and then the oldest.
    pub fn places(&self, scope: Scope, locations: &[Location]) -> Vec<Location> {
        let server =
            (locations.is_empty() || locations.contains(&Location::SERVER)).then_some(Location::SERVER);
        let probes = self.0.iter().filter(|probe| probe.serves(scope, locations));
        server.into_iter().chain(probes.map(|probe| Location(Some(probe.id)))).collect()
    }

    pub fn name(&self, location: Location) -> &str {
        self.0.iter().find(|probe| Some(probe.id) == location.0).map_or(SERVER_NAME, |probe| &probe.name)
    }
}

fn is_owned_by(owner: Option<Scope>) -> sea_query::Expr {
    owner.map_or(col("organization_id").is_null(), |owner| col("organization_id").eq(owner))
}

/// The regions, and the private probes of `owner`.
fn selection(owner: Option<Scope>) -> SelectStatement {
    Probe::matching(is_owned_by(None).or(is_owned_by(owner)))
}

pub async fn visible(db: &mut Tenant) -> Result<Vec<Probe>> {
    let query = selection(Some(db.scope())).order_by("id", Order::Asc).take();
    db.shared().query(query).await
}

/// One that `owner`, or with none the operator, may change.
async fn owned(db: &mut Conn, owner: Option<Scope>, id: ProbeId) -> Result<Probe> {
    let found = db.query::<Probe>(selection(owner).and_where(col("id").eq(id)).take()).await?.pop();
    match found.ok_or_else(|| Error::not_found("probe"))? {
        probe if probe.organization_id == owner => Ok(probe),
        _ => Err(Error::forbidden("Only the operator of this server can change a region.")),
    }
}

async fn create(db: &mut Conn, owner: Option<Scope>, new: NewProbe, now: Time) -> Result<(Probe, String)> {
    if db.count::<Probe>(is_owned_by(owner)).await? >= MOST {
        return Err(Error::conflict(format!("There can be at most {MOST} probes. Delete one first.")));
    }
    let token = new_token();
    let probe = Probe {
        id: ProbeId::generate(),
        organization_id: owner,
        name: text::name("name", &new.name)?,
        token_hash: secrets::fingerprint(&token),
        status: ProbeStatus::NeverConnected,
        version: None,
        last_seen_at: None,
        created_at: now,
    };
    db.insert(&probe).await.map(|()| (probe, token))
}

fn new_token() -> String {
    format!("{TOKEN_PREFIX}{}", secrets::random_token())
}

// These write one column each, since the probe itself keeps writing the others.

async fn rename(db: &mut Conn, owner: Option<Scope>, id: ProbeId, patch: ProbePatch) -> Result<Probe> {
    let mut probe = owned(db, owner, id).await?;
    text::set_checked(&mut probe.name, "name", patch.name, text::name)?;
    db.update::<Probe>(col("id").eq(id), vec![("name", probe.name.clone().into())]).await.map(|_| probe)
}

async fn replace_token(db: &mut Conn, owner: Option<Scope>, id: ProbeId) -> Result<(Probe, String)> {
    let (probe, token) = (owned(db, owner, id).await?, new_token());
    db.update::<Probe>(col("id").eq(id), vec![("token_hash", secrets::fingerprint(&token).into())]).await?;
    Ok((probe, token))
}

async fn delete(db: &mut Conn, owner: Option<Scope>, id: ProbeId) -> Result<Probe> {
    let probe = owned(db, owner, id).await?;
    db.delete::<Probe>(id).await.map(|()| probe)
}
