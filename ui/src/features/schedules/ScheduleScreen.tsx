// One schedule: who is on call, its calendar, its overrides and its hand-off note.
import "./schedules.css";
import { useState } from "react";
import { useLocation } from "wouter";
import type { Schedule } from "../../api/types";
import { Button, ButtonLink } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { LoadedScreen } from "../../components/Loaded";
import { Menu } from "../../components/Menu";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { deleteSchedule, useSchedule } from "./api";
import { CoverTonight } from "./CoverTonight";
import { Calendar } from "./calendar/Calendar";
import { HandOffNote } from "./HandOffNote";
import { Layers } from "./Layers";
import { OnCallNow } from "./OnCallNow";
import { OverrideDialog, type Stretch } from "./OverrideDialog";
import { Overrides } from "./Overrides";

const PARENT = { label: "Schedules", href: "/schedules" };

export function ScheduleScreen({ id }: { id: string }) {
  return (
    <LoadedScreen title="Schedule" parent={PARENT} query={useSchedule(id)}>
      {(schedule) => <Details schedule={schedule} />}
    </LoadedScreen>
  );
}

function Details({ schedule }: { schedule: Schedule }) {
  const { id, name, next_gap_at, next } = schedule;
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const [overriding, setOverriding] = useState<Stretch>();
  const [deleting, setDeleting] = useState(false);
  const gapEnd =
    next && next_gap_at && Date.parse(next.starts_at) > Date.parse(next_gap_at)
      ? next.starts_at
      : null;
  const fillGap = (
    <Button onClick={() => setOverriding({ from: next_gap_at, to: gapEnd })}>Fill the gap</Button>
  );
  const actions = (
    <>
      <CoverTonight scheduleId={id} onOtherTime={() => setOverriding({})} />
      {configure && (
        <>
          <ButtonLink href={`/schedules/${id}/edit`}>Edit</ButtonLink>
          <Menu
            subject={name}
            items={[{ label: "Delete", danger: true, run: () => setDeleting(true) }]}
          />
        </>
      )}
    </>
  );
  return (
    <Screen title={name} parent={PARENT} actions={actions}>
      <LimitNotice reason={useLimit("on_call")} />
      <OnCallNow schedule={schedule} remedy={fillGap} />
      <Calendar schedule={schedule} />
      <div className="split">
        <div className="stack">
          <Overrides scheduleId={id} onAdd={() => setOverriding({})} />
          <Layers schedule={schedule} />
        </div>
        <HandOffNote schedule={schedule} />
      </div>
      {overriding && (
        <OverrideDialog scheduleId={id} {...overriding} onClose={() => setOverriding(undefined)} />
      )}
      {deleting && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          description="Its overrides go with it, and escalation steps that name it pass over it."
          submitLabel="Delete schedule"
          onConfirm={() => deleteSchedule(id).then(() => navigate("/schedules"))}
          onClose={() => setDeleting(false)}
        />
      )}
    </Screen>
  );
}
