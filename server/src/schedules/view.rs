//! A schedule together with its people and overrides, and the shifts that follow from them.

use std::ops::Range;

use super::{
    Schedule,
    overrides::{self, Override},
    rota::{Layer, Rota},
};
use crate::{
    clock::{self, days},
    members::{self, Member},
    prelude::*,
};

/// How far back and ahead the present shift and the next are looked for.
pub const REACH: std::time::Duration = days(92);

#[derive(Clone, Serialize, ToSchema)]
pub struct Shift {
    /// Null, like the name, for a gap.
    pub member_id: Option<MemberId>,
    name: Option<String>,
    pub starts_at: Time,
    pub ends_at: Time,
    override_id: Option<OverrideId>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Schedule)]
pub struct ScheduleView {
    #[serde(flatten)]
    pub schedule: Schedule,
    /// Null in a gap. A shift is cut off 92 days from now, either way.
    pub on_call: Option<Shift>,
    /// The next shift that has someone.
    pub next: Option<Shift>,
    /// When the next gap within 14 days begins.
    next_gap_at: Option<Time>,
}

impl Subject for ScheduleView {
    const KIND: &str = "schedule";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.schedule.id.0, &self.schedule.name)
    }
}

#[derive(Serialize, ToSchema)]
pub struct Calendar {
    /// Who is paged, with overrides and gaps.
    shifts: Vec<Shift>,
    /// Each layer by itself.
    layers: Vec<Vec<Shift>>,
}

pub struct Roster {
    pub schedule: Schedule,
    pub members: Vec<Member>,
    overrides: Vec<Override>,
}

impl Roster {
    /// With the overrides that matter from `REACH` before `time` on.
    pub async fn load(db: &mut Tenant, schedule: Schedule, time: Time) -> Result<Self> {
        Ok(Self {
            members: members::active(db).await?,
            overrides: overrides::ending_after(db, schedule.id, time - REACH).await?,
            schedule,
        })
    }

    fn read<T>(&self, layers: &[Layer], overrides: &[Override], read: impl FnOnce(Rota) -> T) -> T {
        let present: Vec<_> = self.members.iter().map(|member| member.id).collect();
        read(Rota { zone: clock::zone(&self.schedule.time_zone), layers, overrides, present: &present })
    }

    fn shifts_of(&self, layers: &[Layer], overrides: &[Override], within: Range<Time>) -> Vec<Shift> {
        let shift = |(stretch, holder): (Range<Time>, Option<(MemberId, _)>)| {
            let (member_id, override_id) = holder.unzip();
            let name = self
                .members
                .iter()
                .find(|member| Some(member.id) == member_id)
                .map(|member| member.display_name.clone());
            Shift {
                member_id,
                name,
                starts_at: stretch.start,
                ends_at: stretch.end,
                override_id: override_id.flatten(),
            }
        };
        self.read(layers, overrides, |rota| rota.shifts(within)).into_iter().map(shift).collect()
    }

    pub fn shifts(&self, within: Range<Time>) -> Vec<Shift> {
        self.shifts_of(&self.schedule.layers, &self.overrides, within)
    }

    pub(super) fn calendar(&self, within: Range<Time>) -> Calendar {
        let layers = self.schedule.layers.chunks(1).map(|layer| self.shifts_of(layer, &[], within.clone()));
        Calendar { layers: layers.collect(), shifts: self.shifts(within) }
    }

    pub(super) fn view(&self, now: Time) -> ScheduleView {
        let around = |back, ahead| {
            Vec::from_iter(
                self.shifts(now - back..now + ahead).into_iter().filter(|shift| shift.ends_at > now),
            )
        };
        // Short shifts are many, so the whole reach is looked at only when these two are cut off.
        let mut shifts = around(days(8), days(15));
        let is_whole = |shift: &Shift| shift.starts_at > now - days(8) && shift.ends_at < now + days(15);
        if !is_whole(&shifts[0])
            || !shifts[1..].iter().find(|shift| shift.member_id.is_some()).is_some_and(is_whole)
        {
            shifts = around(REACH, REACH);
        }
        let (staffed, gaps): (Vec<_>, Vec<_>) = shifts.iter().partition(|shift| shift.member_id.is_some());
        ScheduleView {
            schedule: self.schedule.clone(),
            on_call: staffed.iter().copied().find(|shift| shift.starts_at <= now).cloned(),
            next: staffed.iter().copied().find(|shift| shift.starts_at > now).cloned(),
            next_gap_at: gaps
                .first()
                .map(|gap| gap.starts_at.max(now))
                .filter(|start| *start < now + days(14)),
        }
    }
}

/// A schedule's name and who is on call in it, or none if it has been deleted.
pub async fn on_call(
    db: &mut Tenant,
    id: ScheduleId,
    time: Time,
) -> Result<Option<(String, Option<MemberId>)>> {
    let Some(schedule) = db.find(id).await? else { return Ok(None) };
    let roster = Roster::load(db, schedule, time).await?;
    let holder = roster.read(&roster.schedule.layers, &roster.overrides, |rota| rota.at(time));
    Ok(Some((roster.schedule.name, holder.map(|(member, _)| member))))
}
