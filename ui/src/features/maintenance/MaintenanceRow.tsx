// One maintenance, with its present or next window.
import { CalendarClock, CircleCheck } from "lucide-react";
import { useState } from "react";
import type { Maintenance } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Status, type StatusLook, Tag } from "../../components/Status";
import { formatFullTime, formatSpan } from "../../format/time";
import { usePages } from "../pages/api";
import { useKnownServices } from "../services/useKnownServices";
import { deleteMaintenance, endWindow } from "./api";
import { MaintenanceDialog } from "./MaintenanceDialog";
import { describeRepeat } from "./timing";

const LOOKS: Record<Maintenance["status"], StatusLook> = {
  in_progress: { label: "Under way", tone: "maintenance" },
  scheduled: { label: "Scheduled", tone: "neutral", icon: CalendarClock },
  completed: { label: "Completed", tone: "neutral", icon: CircleCheck },
};

export function MaintenanceRow({ maintenance }: { maintenance: Maintenance }) {
  const { id, title, status, service_ids, window_starts_at, window_ends_at } = maintenance;
  const [dialog, setDialog] = useState<"edit" | "end" | "skip" | "delete">();
  const close = () => setDialog(undefined);
  const { spell } = useKnownServices();
  const page = usePages().data?.find((each) => each.id === maintenance.status_page_id);
  const covers =
    service_ids.length > 0 ? spell(service_ids) : `All of ${page?.title ?? "its page"}`;
  const repeat = describeRepeat(maintenance);
  const span = formatSpan(window_starts_at, window_ends_at);
  const isOver = status === "completed";
  const told = maintenance.notify && maintenance.is_announced && !isOver;
  const telling = told ? " Subscribers are told." : "";
  const removal = isOver ? "Delete" : "Cancel";
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    status === "scheduled" &&
      repeat !== null && { label: "Skip next", run: () => setDialog("skip") },
    { label: `${removal} maintenance`, danger: true, run: () => setDialog("delete") },
  ];
  const ending = { onConfirm: () => endWindow(id), onClose: close, danger: false };

  return (
    <>
      <Row
        tall
        title={title}
        lead={<Status {...LOOKS[status]} />}
        tags={told && <Tag>Announced</Tag>}
        detail={
          <>
            <span title={`From ${formatFullTime(window_starts_at)}`}>
              {span} · {covers}
            </span>
            {repeat && <span>{repeat}</span>}
          </>
        }
        actions={
          <>
            {status === "in_progress" && <Button onClick={() => setDialog("end")}>End now</Button>}
            <Menu subject={title} items={items} />
          </>
        }
      />
      {dialog === "edit" && <MaintenanceDialog maintenance={maintenance} onClose={close} />}
      {dialog === "end" && (
        <ConfirmDialog
          title={`End ${title} now?`}
          description={`Failing checks alert your team again.${telling}${repeat ? " Later windows stay." : ""}`}
          submitLabel="End window"
          {...ending}
        />
      )}
      {dialog === "skip" && (
        <ConfirmDialog
          title={`Skip the next window of ${title}?`}
          description={`${span} will not happen. Later windows stay.${telling}`}
          submitLabel="Skip window"
          {...ending}
        />
      )}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`${removal} ${title}?`}
          description={`It is taken off your status page, with any windows still to come. Past windows stay in uptime.${telling}`}
          submitLabel={isOver ? "Delete maintenance" : "Call it off"}
          onConfirm={() => deleteMaintenance(id)}
          onClose={close}
        />
      )}
    </>
  );
}
