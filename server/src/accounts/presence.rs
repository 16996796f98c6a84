//! Whether a person's desktop app can show them a page. The app keeps saying so, since a connection
//! that has died can look open for a long time.

use std::time::Duration;

use sea_query::ExprTrait;

use super::store::SignIn;
use crate::prelude::*;

/// Two reports may be missed.
const LASTS: Duration = Duration::from_secs(75);

pub async fn report(app: &App, sign_in: SignInId, is_watching: bool) -> Result {
    let mut db = app.db.write().await?;
    let until = is_watching.then(|| app.now() + LASTS);
    db.update::<SignIn>(col("id").eq(sign_in), vec![("watching_until", until.into())]).await?;
    db.commit().await
}

pub async fn is_watching(db: &mut Conn, user: UserId, now: Time) -> Result<bool> {
    Ok(db.count::<SignIn>(col("user_id").eq(user).and(col("watching_until").gt(now))).await? > 0)
}

/// Held by a desktop app's event stream. When the stream ends, the app no longer counts.
pub struct Watch(pub App, pub SignInId);

impl Drop for Watch {
    fn drop(&mut self) {
        let (app, sign_in) = (self.0.clone(), self.1);
        if !app.stopping.is_cancelled() {
            tokio::spawn(async move {
                report(&app, sign_in, false)
                    .await
                    .inspect_err(|error| error.log("noting that a desktop left"))
            });
        }
    }
}
