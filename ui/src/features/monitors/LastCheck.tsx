// A monitor's latest check: when and where it was made, where its time went, and what expires.
import type { Monitor } from "../../api/types";
import { Fact, Facts } from "../../components/Facts";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { formatMillis } from "../../format/numbers";
import { SERVER, usePlaceName } from "../probes/places";
import { ExpiryLine } from "./ExpiryTag";
import { EXPIRING } from "./expiry";
import { isTimed } from "./kinds";
import { Timings } from "./Timings";

export function LastCheck({ monitor: { kind, last_check, expiry } }: { monitor: Monitor }) {
  const nameOf = usePlaceName();
  if (!last_check || kind === "heartbeat") return null;
  const { checked_at, location, response_time_ms, timings } = last_check;
  return (
    <Section title="Last check">
      <div className="card last-check">
        <Facts>
          <Fact label="Time">
            <Time at={checked_at} precise />
          </Fact>
          {location !== SERVER && <Fact label="Place">{nameOf(location)}</Fact>}
          {expiry && (
            <Fact label={EXPIRING[expiry.kind]}>
              <ExpiryLine expiry={expiry} />
            </Fact>
          )}
          {isTimed(kind) && <Fact label="Took">{formatMillis(response_time_ms)}</Fact>}
        </Facts>
        {isTimed(kind) && <Timings timings={timings} />}
      </div>
    </Section>
  );
}
