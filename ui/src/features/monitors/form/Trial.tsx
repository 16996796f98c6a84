// What "Try it" found. It stays while the form is edited, to write assertions against.
import { useEffect, useRef } from "react";
import type { Outcome } from "../../../api/types";
import { Status, Tag } from "../../../components/Status";
import { SERVER, usePlaceName } from "../../probes/places";
import { Evidence } from "../Evidence";
import { ExpiryLine } from "../ExpiryTag";
import { EXPIRING } from "../expiry";
import { describeResult, MONITOR_STATUS } from "../status";
import { Timings } from "../Timings";
import { sameCheck } from "./body";
import type { MonitorValues } from "./values";

export interface Tried extends Outcome {
  values: MonitorValues;
}

export function Trial({ tried, current }: { tried: Tried; current: MonitorValues }) {
  const { result, evidence, expiry, values } = tried;
  const element = useRef<HTMLElement>(null);
  const nameOf = usePlaceName();
  useEffect(() => {
    element.current?.scrollIntoView({ block: "nearest" });
  }, []);

  return (
    <section ref={element} className="trial" aria-label="Trial">
      <div className="actions">
        <Status {...MONITOR_STATUS[result.status]} />
        <span>{describeResult(result, values.kind)}</span>
        {result.location !== SERVER && <span className="hint">From {nameOf(result.location)}</span>}
        {!sameCheck(values, current) && <Tag>Changed since</Tag>}
      </div>
      {expiry && (
        <p>
          <span className="muted">{EXPIRING[expiry.kind]}:</span> <ExpiryLine expiry={expiry} />
        </p>
      )}
      {evidence ? <Evidence evidence={evidence} /> : <Timings timings={result.timings} />}
    </section>
  );
}
