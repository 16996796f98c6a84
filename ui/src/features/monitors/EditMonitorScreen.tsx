// Changes a monitor.
import { useLocation } from "wouter";
import { queryClient } from "../../api/cache";
import { changes } from "../../api/changes";
import { invalid } from "../../api/errors";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { useServices } from "../services/api";
import { updateMonitor, useMonitor } from "./api";
import { toBody } from "./form/body";
import { MonitorForm } from "./form/MonitorForm";
import { type MonitorValues, toValues } from "./form/values";
import { KINDS } from "./kinds";

export function EditMonitorScreen({ id }: { id: string }) {
  const monitor = useMonitor(id);
  const services = useServices();
  const [, navigate] = useLocation();
  const href = `/monitors/${id}`;

  async function save(values: MonitorValues, opened: MonitorValues) {
    if (!values.name.trim()) throw invalid("name", "Give the monitor a name.");
    const saved = await updateMonitor(id, changes(toBody(opened), toBody(values)));
    queryClient.setQueryData(["monitors", id], saved);
    navigate(href, { replace: true });
  }

  return (
    <Screen
      narrow
      title="Edit monitor"
      description={monitor.data && <Tag>{KINDS[monitor.data.kind].label}</Tag>}
      parent={{ label: monitor.data?.name ?? "Monitor", href }}
    >
      <Loaded query={monitor}>
        {(current) => (
          <Loaded query={services}>
            {(all) => (
              <MonitorForm monitorId={id} initial={toValues(current)} services={all} save={save} />
            )}
          </Loaded>
        )}
      </Loaded>
    </Screen>
  );
}
