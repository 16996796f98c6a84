//! On-call schedules: layers of rotations, with overrides on top.

mod hand_off;
mod overrides;
mod rota;
mod routes;
mod view;

pub use self::{
    hand_off::hand_off,
    routes::routes,
    view::{Roster, on_call},
};
use self::{
    rota::{Layer, Rotation},
    view::ScheduleView,
};
use crate::{members::Membership, orgs, plans::Feature, prelude::*, text};

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = ScheduleFields)]
    pub struct Schedule in "schedules" of Tenant {
        pub id: ScheduleId,
        pub name: String,
        pub time_zone: String,
        #[schema(value_type = Vec<Layer>)]
        layers: Stored<Vec<Layer>>,
        #[schema(value_type = Option<HandOffNote>)]
        note: Option<Stored<HandOffNote>>,
        /// Who was last told that they are on call, and when.
        #[serde(skip)]
        holder_id: Option<MemberId>,
        #[serde(skip)]
        handed_off_at: Time,
        created_at: Time,
    }
}

/// Mailed to whoever comes on call next.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
struct HandOffNote {
    body: String,
    author: String,
    written_at: Time,
}

inputs! {
    NewSchedule, SchedulePatch;
    required {
        name: String,
    }
    optional {
        /// Defaults to the organization's.
        time_zone: String,
        /// Up to 10. A later layer takes the place of an earlier one wherever it has someone.
        layers: Vec<Layer>,
    }
}

pub async fn create(change: &mut Change, patch: SchedulePatch) -> Result<ScheduleView> {
    change.plan().feature(Feature::OnCall)?;
    let mut schedule = Schedule {
        id: ScheduleId::generate(),
        name: String::new(),
        time_zone: orgs::current(change).await?.time_zone,
        layers: Stored::default(),
        note: None,
        holder_id: None,
        handed_off_at: change.now,
        created_at: change.now,
    };
    apply(change, &mut schedule, patch).await?;
    hand_off::settle(change, schedule, "created").await
}

pub async fn update(change: &mut Change, id: ScheduleId, patch: SchedulePatch) -> Result<ScheduleView> {
    let mut schedule = change.get(id).await?;
    apply(change, &mut schedule, patch).await?;
    hand_off::settle(change, schedule, "updated").await
}

async fn apply(db: &mut Tenant, schedule: &mut Schedule, patch: SchedulePatch) -> Result {
    text::set_checked(&mut schedule.name, "name", patch.name, text::name)?;
    text::set_checked(&mut schedule.time_zone, "time_zone", patch.time_zone, text::time_zone)?;
    let Some(mut layers) = patch.layers else { return Ok(()) };
    if layers.len() > 10 {
        return Err(Error::invalid("layers", "Use at most 10 layers."));
    }
    let held: Vec<_> = schedule.layers.iter().flat_map(|layer| layer.member_ids.clone()).collect();
    for (index, layer) in layers.iter_mut().enumerate() {
        let field = |name| format!("layers[{index}].{name}");
        layer.name = text::line(&field("name"), &layer.name)?;
        if !(1..=100).contains(&layer.member_ids.len()) {
            return Err(Error::invalid(&field("member_ids"), "Name 1 to 100 people."));
        }
        db.existing::<Membership, _>(&field("member_ids"), layer.member_ids.clone(), &held).await?;
        layer.shift_hours = match layer.rotation {
            Rotation::Custom => {
                Some(text::within(&field("shift_hours"), layer.shift_hours.unwrap_or(0), 1..=2160)?)
            }
            _ => None,
        };
        if !(1971..3000).contains(&layer.starts_at.year()) {
            return Err(Error::invalid(&field("starts_at"), "Use a date from 1971 to 2999."));
        }
        if layer.limits.len() > 14
            || layer.limits.iter().any(|hours| !(1..=7).contains(&hours.weekdays.len()))
        {
            return Err(Error::invalid(
                &field("limits"),
                "Use at most 14 limits, each with at least one weekday.",
            ));
        }
    }
    schedule.layers = Stored(layers);
    Ok(())
}

async fn write_note(change: &mut Change, id: ScheduleId, typed: &str) -> Result<ScheduleView> {
    let (mut schedule, body): (Schedule, _) = (change.get(id).await?, text::paragraphs("body", typed, 5000)?);
    let (author, written_at) = (change.actor_name().unwrap_or_default(), change.now);
    schedule.note = (!body.is_empty()).then_some(Stored(HandOffNote { body, author, written_at }));
    hand_off::settle(change, schedule, "note_written").await
}

/// Steps that name it are skipped from then on.
pub async fn delete(change: &mut Change, id: ScheduleId) -> Result {
    let (schedule, now) = (change.get(id).await?, change.now);
    let view = Roster::load(change, schedule, now).await?.view(now);
    change.delete::<Schedule>(id).await?;
    change.deleted(&view).await
}
