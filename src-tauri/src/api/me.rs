//! The fields of `/auth/me` that say whose alerts this computer should get.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Me {
    pub user: User,
    pub organizations: Vec<Organization>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct User {
    pub id: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Organization {
    pub id: String,
    pub name: String,
    pub member_id: String,
    /// Set when the plan has no room for the person, who is then refused its events.
    pub paused_reason: Option<String>,
}

impl Me {
    pub fn organization(&self, id: &str) -> Option<&Organization> {
        self.organizations.iter().find(|organization| organization.id == id)
    }
}

impl Organization {
    pub fn gives_alerts(&self) -> bool {
        self.paused_reason.is_none()
    }
}
