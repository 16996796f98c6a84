//! The signed links that subscribers are sent.

use super::{OPT_IN_LIFETIME, Subscriber};
use crate::prelude::*;

text_enum! {
    pub enum LinkAction {
        Confirm = "confirm",
        Preferences = "preferences",
        Unsubscribe = "unsubscribe",
    }
}

impl Subscriber {
    /// Names the address and page too, so that a link dies when either is changed.
    fn claim(&self, action: LinkAction) -> String {
        format!("subscriber {} {} {} {}", self.id, action.as_str(), self.status_page_id, self.address)
    }

    pub fn link(&self, app: &App, action: LinkAction) -> String {
        format!(
            "{}/s/{}/{}/{}",
            app.config.public_url,
            action.as_str(),
            self.id,
            app.secrets.sign(&self.claim(action))
        )
    }
}

/// The subscriber that a link names, if the link is ours and still good. Leaving is always possible.
pub async fn by_link(
    app: &App,
    action: LinkAction,
    id: SubscriberId,
    signature: &str,
) -> Result<Option<Across<Subscriber>>> {
    Ok(app.db.read().find::<Across<Subscriber>>(id).await?.filter(|Across { row, .. }| {
        let is_good = match action {
            LinkAction::Unsubscribe => true,
            _ if row.is_locked_out => false,
            LinkAction::Confirm => {
                row.confirmed_at.is_some() || app.now().since(row.invited_at) <= OPT_IN_LIFETIME
            }
            LinkAction::Preferences => row.confirmed_at.is_some(),
        };
        is_good && app.secrets.verify(&row.claim(action), signature)
    }))
}
