// What each place last found, for a monitor that is checked from more than the server.
import "./monitors.css";
import { WifiOff } from "lucide-react";
import type { LocationStatus, Monitor, MonitorLocation } from "../../api/types";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Status, type StatusLook } from "../../components/Status";
import { Time } from "../../components/Time";
import { count, formatMillis } from "../../format/numbers";
import { SERVER } from "../probes/places";
import { useLocations } from "./api";
import { MONITOR_STATUS } from "./status";

const LOOKS: Record<LocationStatus, StatusLook> = {
  up: MONITOR_STATUS.up,
  degraded: MONITOR_STATUS.degraded,
  down: MONITOR_STATUS.down,
  no_data: { label: "No data", tone: "neutral" },
  silent: { label: "Silent", tone: "neutral", icon: WifiOff },
};

export function Places({ monitor }: { monitor: Monitor }) {
  const query = useLocations(monitor.id);
  const known = query.data?.map(({ location }) => location) ?? monitor.locations;
  // What a paused monitor's places last found says nothing about the present.
  if (monitor.status === "paused") return null;
  if (known.every((place) => place === SERVER) && (query.data || !query.error)) return null;
  return (
    <Section title="Places">
      <Loaded query={query}>
        {(places) => (
          <table className="card table results">
            <thead>
              <tr>
                <th>Result</th>
                <th>Place</th>
                <th>Checked</th>
                <th>Detail</th>
              </tr>
            </thead>
            <tbody>
              {places.map((place) => (
                <tr key={place.location}>
                  <td>
                    <Status {...LOOKS[place.status]} />
                  </td>
                  <td className="place">{place.name}</td>
                  <td>{place.checked_at ? <Time at={place.checked_at} precise /> : "Not yet"}</td>
                  <td className="muted">{describe(place)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Loaded>
    </Section>
  );
}

function describe({ status, detail, response_time_ms, consecutive_failures }: MonitorLocation) {
  if (status === "silent") return detail ?? "The probe is not connected.";
  const finding = detail ?? (response_time_ms !== null && formatMillis(response_time_ms));
  const run = consecutive_failures > 1 && `${count(consecutive_failures, "failure")} in a row`;
  return [finding, run].filter(Boolean).join(" · ");
}
