// The wall's incidents and services. Nobody scrolls a wall, so the worst come first and the rest are counted.
import type { Incident, Service } from "../../api/types";
import { Status } from "../../components/Status";
import { Elapsed } from "../../components/Time";
import { count } from "../../format/numbers";
import { Holder, Told } from "../incidents/Standing";
import { gravestFirst, SEVERITY } from "../incidents/status";
import { SERVICE_STATUS, worstFirst } from "../services/status";

const INCIDENTS_SHOWN = 3;
const SERVICES_SHOWN = { alone: 20, besideIncidents: 10 };

export function Incidents({ incidents }: { incidents: Incident[] }) {
  if (incidents.length === 0) return null;
  const shown = gravestFirst(incidents).slice(0, INCIDENTS_SHOWN);
  const rest = incidents.length - shown.length;
  return (
    <div className="wall-incidents">
      <ul aria-label="Open incidents">
        {shown.map((incident) => (
          <li key={incident.id} className={`card tone-${SEVERITY[incident.severity].tone}`}>
            <h3 className="truncate">{incident.title}</h3>
            <div className="standing-line">
              <strong>
                {SEVERITY[incident.severity].label} for <Elapsed since={incident.started_at} />
              </strong>
              <Holder incident={incident} />
            </div>
            <Told incident={incident} />
          </li>
        ))}
      </ul>
      {rest > 0 && <p className="muted">And {count(rest, "more open incident")}</p>}
    </div>
  );
}

export function Services({ services, few }: { services: Service[]; few: boolean }) {
  if (services.length === 0) return null;
  const sorted = worstFirst(services);
  const limit = few ? SERVICES_SHOWN.besideIncidents : SERVICES_SHOWN.alone;
  const rest = sorted.slice(limit);
  const troubled = rest.filter(({ status }) => SERVICE_STATUS[status].harm > 0).length;
  return (
    <div className="wall-services">
      <ul aria-label="Services">
        {sorted.slice(0, limit).map(({ id, name, status }) => (
          <li key={id} className="card">
            <h3 className="truncate">{name}</h3>
            <Status {...SERVICE_STATUS[status]} />
          </li>
        ))}
      </ul>
      {rest.length > 0 && (
        <p className={troubled > 0 ? "trouble" : "muted"}>
          And {count(rest.length, "more service")}
          {troubled > 0 && `, ${troubled.toLocaleString()} in trouble`}
        </p>
      )}
    </div>
  );
}
