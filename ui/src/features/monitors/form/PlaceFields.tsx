// Where a monitor is checked from, and how many of those places must agree.
import { useId } from "react";
import type { Probe } from "../../../api/types";
import { TextField } from "../../../components/form/fields";
import type { Binding } from "../../../components/form/useForm";
import { Loaded } from "../../../components/Loaded";
import { Status } from "../../../components/Status";
import { useProbes } from "../../probes/api";
import { usePlaceName, usualPlaces } from "../../probes/places";
import { lookOf } from "../../probes/status";
import { Fold } from "./Fold";
import type { FieldsProps } from "./values";

export function PlaceFields({ form }: FieldsProps) {
  const query = useProbes();
  const { locations, quorum } = form.values;
  return (
    <Fold form={form} title="Check from" holds={["locations", "quorum"]}>
      <Loaded query={query}>
        {(probes) => (
          <>
            <Choices probes={probes} {...form.field("locations")} />
            {(probes.length > 0 || locations || quorum) && (
              <TextField
                label="Places that must agree"
                placeholder="Automatic"
                hint="How many must find it down. Automatic is half of those that answer, and at least two."
                inputMode="numeric"
                optional
                {...form.field("quorum")}
              />
            )}
          </>
        )}
      </Loaded>
    </Fold>
  );
}

function Choices({
  probes,
  value,
  onChange,
  error,
}: Binding<string[] | null> & { probes: Probe[] }) {
  const id = useId();
  const nameOf = usePlaceName();
  const usual = usualPlaces(probes);
  const chosen = value ?? usual;
  // A deleted probe is listed for as long as the monitor names it.
  const places = [...new Set([...usual, ...probes.map((probe) => probe.id), ...chosen])];

  function toggle(place: string, on: boolean) {
    const next = places.filter((other) => (other === place ? on : chosen.includes(other)));
    onChange(next.join() === usual.join() ? null : next);
  }
  function hint() {
    if (probes.length === 0) return "Add probes, under Probes, to check from other places too.";
    return value
      ? "Only these, even if regions are added later."
      : "The server and every region, also those added later.";
  }

  return (
    <fieldset className="choices" aria-label="Places">
      {places.map((place) => {
        const probe = probes.find((each) => each.id === place);
        return (
          <div key={place} className="checkbox">
            <input
              type="checkbox"
              id={id + place}
              aria-invalid={Boolean(error)}
              aria-describedby={`${id}note`}
              checked={chosen.includes(place)}
              onChange={(event) => toggle(place, event.target.checked)}
            />
            <div className="place-choice">
              <label htmlFor={id + place}>{nameOf(place)}</label>
              {probe && (
                <span className="hint">{probe.is_region ? "Region" : "Private probe"}</span>
              )}
              {probe && (probe.status !== "online" || probe.paused_reason) && (
                <Status {...lookOf(probe)} />
              )}
            </div>
          </div>
        );
      })}
      <p id={`${id}note`} className={error ? "field-error" : "hint"} role={error && "alert"}>
        {error ?? hint()}
      </p>
    </fieldset>
  );
}
