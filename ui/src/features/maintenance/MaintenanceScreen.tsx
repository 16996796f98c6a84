// Planned work: under way, upcoming and past.
import { Wrench } from "lucide-react";
import { useState } from "react";
import type { Maintenance } from "../../api/types";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { localZone } from "../../format/time";
import { useMaintenances } from "./api";
import { MaintenanceDialog } from "./MaintenanceDialog";
import { MaintenanceList } from "./MaintenanceList";

const PAST_STEP = 20;

export function MaintenanceScreen() {
  const [creating, setCreating] = useState(false);
  return (
    <Screen
      title="Maintenance"
      description="Windows start and end by themselves. Checks go on, but nobody is paged and uptime is unharmed."
      actions={<CreateButton onClick={() => setCreating(true)}>Plan maintenance</CreateButton>}
    >
      <Loaded query={useMaintenances()}>{(all) => <Lists all={all} />}</Loaded>
      {creating && <MaintenanceDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}

function Lists({ all }: { all: Maintenance[] }) {
  const [pastShown, setPastShown] = useState(PAST_STEP);
  if (all.length === 0) {
    return (
      <Empty icon={Wrench} title="No maintenance planned">
        Plan a window, once or repeating, and customers hear of it ahead.
      </Empty>
    );
  }
  const sorted = all.toSorted(
    (a, b) => Date.parse(a.window_starts_at) - Date.parse(b.window_starts_at),
  );
  const having = (status: Maintenance["status"]) => sorted.filter((each) => each.status === status);
  const past = having("completed").toReversed();
  return (
    <>
      <MaintenanceList title="Under way" items={having("in_progress")} />
      <MaintenanceList
        title="Upcoming"
        aside={`Times in ${localZone()}`}
        items={having("scheduled")}
      />
      <MaintenanceList title="Past" items={past.slice(0, pastShown)} />
      {past.length > pastShown && (
        <div className="more">
          <Button onClick={() => setPastShown(pastShown + PAST_STEP)}>Show more</Button>
        </div>
      )}
    </>
  );
}
