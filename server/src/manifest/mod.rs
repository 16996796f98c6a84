//! `belfry.yaml`: an organization's configuration as a file, which can be applied and exported.
//!
//! Its objects have the fields of the API, with names in place of ids, and pass through the same rules.

mod apply;
mod export;
mod history;
mod inventory;
mod objects;
mod parts;
mod reconcile;
mod routes;
mod schema;
mod services;
mod shape;
pub mod variables;

use serde_json::{Map, Value};

use self::parts::weight;
pub use self::{
    apply::{Manner, apply},
    export::{Secrecy, conceal, export},
    parts::parts,
    routes::{routes, schema_routes},
    schema::SCHEMA,
};
use crate::{
    prelude::*,
    yaml::{self, Lines},
};

pub type Fields = Map<String, Value>;

text_enum! {
    #[schema(as = ObjectKind)]
    pub enum Kind {
        Page = "page",
        Channel = "channel",
        Schedule = "schedule",
        Policy = "escalation_policy",
        Service = "service",
        Monitor = "monitor",
        Incident = "incident",
        Maintenance = "maintenance",
    }
}

impl Kind {
    /// The name of the list that holds them.
    pub fn section(self) -> String {
        format!("{}s", self.as_str().replace("policy", "policie"))
    }

    /// Whether a field's value is never shown. Headers are judged one by one.
    fn is_secret(self, field: &str) -> bool {
        match self {
            Self::Page => field == "password",
            Self::Channel => ["url", "token", "routing_key", "topic"].contains(&field),
            Self::Monitor => ["body", "send", "password", "bearer_token", "client_key"].contains(&field),
            _ => false,
        }
    }
}

/// A file whose fields are all known and of the right types.
pub struct Manifest {
    pub document: Value,
    lines: Lines,
}

impl Manifest {
    pub fn read(text: &str, given: &variables::Variables) -> Result<Self> {
        let (mut document, lines) = yaml::read(text)?;
        variables::expand(&mut document, given)?;
        Self::check(document, lines)
    }

    pub fn of(document: Value) -> Result<Self> {
        Self::check(document, Lines::default())
    }

    fn check(mut document: Value, lines: Lines) -> Result<Self> {
        if !document.is_object() {
            return Err(yaml::at_line(
                None,
                "This is no belfry.yaml: it has no pages, services or other sections.",
            ));
        }
        shape::conform(&mut document, &lines)?;
        Ok(Self { document, lines })
    }
}

/// The items of a list, or none if it is not one.
pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The text of a value, or nothing if it is not text.
pub fn words(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

text_enum! {
    #[schema(as = DifferenceAction)]
    pub enum Action {
        Create = "create",
        Update = "update",
        Delete = "delete",
        /// It is not in the file, and pruning would delete it.
        Unlisted = "unlisted",
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Difference {
    pub action: Action,
    pub kind: Kind,
    pub name: String,
    /// Of an update. Secrets are not shown.
    pub fields: Vec<FieldDifference>,
    /// What was made along with it and is needed elsewhere: a ping URL, or a signing secret.
    pub note: Option<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct FieldDifference {
    pub field: String,
    pub before: Value,
    pub after: Value,
}

text_enum! {
    #[schema(as = NoteOutcome)]
    pub enum Fate {
        LeftOut = "left_out",
        /// It is there, but not quite as it was.
        Changed = "changed",
    }
}

/// Something that an import could not carry over as it was.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportNote)]
pub struct Note {
    pub item: String,
    pub outcome: Fate,
    pub reason: String,
}

#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct Applied {
    pub changes: Vec<Difference>,
    pub notes: Vec<Note>,
    /// Variables that the file names and that were not given. For a secret, the stored value was kept.
    pub missing_variables: Vec<String>,
}

impl Applied {
    /// Adds what a later part did. Parts repeat the pages and the like, which are told of once.
    pub fn absorb(&mut self, part: Applied) {
        let is_repeat = |new: &Difference| {
            new.kind < Kind::Service
                && self.changes.iter().any(|old| (old.kind, &old.name) == (new.kind, &new.name))
        };
        let changes = Vec::from_iter(part.changes.into_iter().filter(|new| !is_repeat(new)));
        self.changes.extend(changes);
        self.notes.extend(part.notes);
        let mut seen = std::collections::HashSet::new();
        self.notes.retain(|note| seen.insert(note.clone()));
        self.missing_variables.extend(part.missing_variables);
        self.missing_variables.sort();
        self.missing_variables.dedup();
    }
}
