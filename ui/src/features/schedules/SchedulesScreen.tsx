// Every schedule, with who is on call now and next.
import { CalendarClock } from "lucide-react";
import type { Schedule } from "../../api/types";
import { Empty } from "../../components/Empty";
import { Row, WholeList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAccess, useOrganization } from "../organizations/context";
import { CreateWithinLimit } from "../plans/CreateWithinLimit";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useSchedules } from "./api";
import { CoverTonight } from "./CoverTonight";
import { Until } from "./OnCallNow";

export function SchedulesScreen() {
  const { configure } = useAccess();
  const limit = useLimit("on_call");
  return (
    <Screen
      title="Schedules"
      description="Who is on call when. An escalation policy pages whoever that is."
      actions={
        configure && (
          <CreateWithinLimit reason={limit} href="/schedules/new">
            New schedule
          </CreateWithinLimit>
        )
      }
    >
      <LimitNotice reason={limit} />
      <WholeList
        label="Schedules"
        query={useSchedules()}
        empty={
          <Empty icon={CalendarClock} title="No schedules yet">
            Take turns by the day or the week, so that one person is woken and the others sleep.
          </Empty>
        }
      >
        {(schedule) => <ScheduleRow key={schedule.id} schedule={schedule} />}
      </WholeList>
    </Screen>
  );
}

function ScheduleRow({ schedule }: { schedule: Schedule }) {
  const { id, name, on_call, next, next_gap_at } = schedule;
  const isMine = on_call?.member_id === useOrganization().member_id;
  return (
    <Row
      title={name}
      href={`/schedules/${id}`}
      tags={
        <>
          {isMine && <Tag tone="ok">You are on call</Tag>}
          {!on_call && <Tag tone="major">Nobody is on call</Tag>}
          {on_call && next_gap_at && (
            <Tag tone="degraded">
              Gap from <Time at={next_gap_at} />
            </Tag>
          )}
        </>
      }
      detail={
        <>
          {on_call && (
            <div>
              Now <strong>{on_call.name}</strong>, <Until shift={on_call} />
            </div>
          )}
          {next && (
            <div>
              Next {next.name}, from <Time at={next.starts_at} />
            </div>
          )}
        </>
      }
      actions={<CoverTonight scheduleId={id} />}
    />
  );
}
