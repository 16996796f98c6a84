// Picks the services that an incident touches, and what they show meanwhile.
import type { ServiceStatus } from "../../api/types";
import { SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { ServicePicker } from "../services/ServicePicker";
import { SERVICE_STATUS } from "../services/status";

/** The empty string leaves the services' status to their monitors. */
export type Impact = Exclude<ServiceStatus, "operational" | "no_data" | "under_maintenance"> | "";

const IMPACTS = {
  "": "Leave as it is",
  degraded_performance: SERVICE_STATUS.degraded_performance.label,
  partial_outage: SERVICE_STATUS.partial_outage.label,
  major_outage: SERVICE_STATUS.major_outage.label,
};

export function AffectedServices({
  ids,
  impact,
}: {
  ids: Binding<string[]>;
  impact: Binding<Impact>;
}) {
  return (
    <>
      <ServicePicker label="Affected services" {...ids} />
      {ids.value.length > 0 && (
        <SelectField
          label="Service status"
          hint="What these services show while the incident is open and published."
          options={IMPACTS}
          {...impact}
        />
      )}
    </>
  );
}
