// What one check saw. The reply is another system's text, and is only ever shown as text.
import "./monitors.css";
import type { Evidence as Seen } from "../../api/types";
import { formatMillis } from "../../format/numbers";
import { Timings } from "./Timings";

export function Evidence({ evidence }: { evidence: Seen }) {
  const { status_code, address, response_time_ms, excerpt } = evidence;
  const figures = Object.entries({
    Reply: status_code !== null && `HTTP ${status_code}`,
    Address: address,
    // A heartbeat that missed its deadline took no time at all.
    Total: (address || response_time_ms > 0) && formatMillis(response_time_ms),
  }).filter(([, value]) => value);
  return (
    <>
      {figures.length > 0 && (
        <dl className="evidence">
          {figures.map(([label, value]) => (
            <div key={label}>
              <dt className="hint">{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      )}
      <Timings timings={evidence} />
      {excerpt && (
        <figure className="excerpt">
          <figcaption className="hint">
            {address ? "The reply began" : "The report began"}
          </figcaption>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so a keyboard must reach it. */}
          <pre className="mono prose" tabIndex={0}>
            {excerpt}
          </pre>
        </figure>
      )}
    </>
  );
}
