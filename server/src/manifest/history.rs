//! Incidents and maintenance in a file. They are added if they are not there, and never changed or pruned.

use serde_json::Value;

use super::Kind;
use crate::{
    http::from_value,
    incidents,
    maintenance::{self, NewMaintenance},
    prelude::*,
};

/// False if it was there already, and then what this did must be taken back.
pub async fn add(change: &mut Change, kind: Kind, fields: Value, is_import: bool) -> Result<bool> {
    if kind == Kind::Incident {
        return incidents::record_past(change, from_value(fields)?).await;
    }
    let mut new: NewMaintenance = from_value(fields)?;
    new.notify = if is_import { Some(false) } else { new.notify };
    let added = maintenance::create(change, new.into()).await?;
    maintenance::has_twin(change, &added).await.map(|is_twin| !is_twin)
}
