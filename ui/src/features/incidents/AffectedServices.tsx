// Picks the services that an incident touches, and what they show meanwhile.
import "./incidents.css";
import type { ServiceStatus } from "../../api/types";
import { Checkbox, SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { usePages } from "../pages/api";
import { useServices } from "../services/api";
import { SERVICE_STATUS } from "../services/status";

/** The empty string leaves the services' status to their monitors. */
export type Impact = Exclude<ServiceStatus, "operational" | "no_data"> | "";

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
  const query = useServices();
  const pages = usePages().data ?? [];
  const pageTitle = (id: string) => pages.length > 1 && pages.find((page) => page.id === id)?.title;
  const toggle = (id: string, on: boolean) =>
    ids.onChange(on ? [...ids.value, id] : ids.value.filter((other) => other !== id));

  return (
    <>
      <fieldset>
        <legend>Affected services</legend>
        <Loaded query={query}>
          {(services) => (
            <div className="service-picker">
              {services.length === 0 && <p className="muted">There are no services yet.</p>}
              {services.map(({ id, name, status_page_id }) => (
                <Checkbox
                  key={id}
                  label={name}
                  hint={pageTitle(status_page_id)}
                  name={ids.name}
                  value={ids.value.includes(id)}
                  onChange={(on) => toggle(id, on)}
                />
              ))}
            </div>
          )}
        </Loaded>
        {ids.error && (
          <p className="field-error" role="alert">
            {ids.error}
          </p>
        )}
      </fieldset>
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
