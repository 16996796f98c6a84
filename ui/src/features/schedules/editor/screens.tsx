// The screens around a schedule's form.
import { Loaded } from "../../../components/Loaded";
import { Screen } from "../../../components/Screen";
import { LimitNotice } from "../../plans/Limit";
import { useLimit } from "../../plans/useLimit";
import { useSettings } from "../../settings/api";
import { useMembers } from "../../team/api";
import { useSchedule } from "../api";
import { ScheduleForm } from "./ScheduleForm";

export function NewScheduleScreen() {
  const members = useMembers();
  return (
    <Screen narrow title="New schedule" parent={{ label: "Schedules", href: "/schedules" }}>
      <LimitNotice reason={useLimit("on_call")} />
      <Loaded query={useSettings()}>
        {({ time_zone }) => (
          <Loaded query={members}>
            {(members) => <ScheduleForm zone={time_zone} members={members} />}
          </Loaded>
        )}
      </Loaded>
    </Screen>
  );
}

export function EditScheduleScreen({ id }: { id: string }) {
  const members = useMembers();
  const query = useSchedule(id);
  return (
    <Screen
      narrow
      title="Edit schedule"
      parent={{ label: query.data?.name ?? "Schedule", href: `/schedules/${id}` }}
    >
      <Loaded query={query}>
        {(schedule) => (
          <Loaded query={members}>
            {(members) => <ScheduleForm zone={schedule.time_zone} {...{ schedule, members }} />}
          </Loaded>
        )}
      </Loaded>
    </Screen>
  );
}
