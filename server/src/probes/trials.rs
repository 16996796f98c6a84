//! Single checks that a probe makes for someone who is waiting. They pass through the database,
//! since the probe may be connected to another node.

use std::time::{Duration, Instant};

use sea_query::ExprTrait;
use uuid::Uuid;

use crate::{
    change,
    checks::{Finding, Location, Trial},
    clock::MINUTE,
    prelude::*,
    signals::Signal,
};

const POLL_EVERY: Duration = Duration::from_millis(100);
/// For the way there and back.
const SLACK: Duration = Duration::from_secs(10);

record! {
    struct Request in "probe_trials" of Conn {
        id: Uuid,
        probe_id: ProbeId,
        sealed_trial: String,
        finding: Option<Stored<Finding>>,
        created_at: Time,
    }
}

pub async fn ask(app: &App, probe_id: ProbeId, trial: &Trial) -> Result<Finding> {
    let (id, started) = (Uuid::now_v7(), Instant::now());
    let request = Request {
        id,
        probe_id,
        sealed_trial: app.secrets.seal(id, trial)?,
        finding: None,
        created_at: app.now(),
    };
    let mut db = app.db.write().await?;
    db.insert(&request).await?;
    change::commit(app, db, vec![Signal::Trial(probe_id, id)]).await?;
    while started.elapsed() < trial.timeout + SLACK {
        tokio::time::sleep(POLL_EVERY).await;
        if let Some(finding) = app.db.read().find::<Request>(id).await?.and_then(|request| request.finding) {
            return Ok(finding.0);
        }
    }
    Err(Error::no_data("The probe did not answer. See whether it is still running."))
}

pub(super) async fn open(app: &App, id: Uuid) -> Result<Option<Trial>> {
    app.db
        .read()
        .find::<Request>(id)
        .await?
        .map(|request| app.secrets.open(id, &request.sealed_trial))
        .transpose()
}

pub(super) async fn answer(app: &App, probe: ProbeId, answers: Vec<(Uuid, Finding)>) -> Result {
    for (id, finding) in answers {
        let is_open = col("id").eq(id).and(col("probe_id").eq(probe)).and(col("finding").is_null());
        if app.db.read().first::<Request>(is_open.clone()).await?.is_some() {
            let mut db = app.db.write().await?;
            db.update::<Request>(
                is_open,
                vec![("finding", Stored(finding.tamed(Location(Some(probe)))).into())],
            )
            .await?;
            db.commit().await?;
        }
    }
    Ok(())
}

pub async fn prune(app: &App) -> Result {
    app.db.prune::<Request>(&["id"], col("created_at").lt(app.now() - MINUTE * 5)).await
}
