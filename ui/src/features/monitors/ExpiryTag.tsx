// When a certificate or a domain ends: as a tag once that is near, and in full.
import type { Expiry } from "../../api/types";
import { Tag } from "../../components/Status";
import { formatDate, formatFullTime } from "../../format/time";
import { EXPIRING, remaining } from "./expiry";

export function ExpiryTag({ expiry }: { expiry: Expiry }) {
  const { text, tone } = remaining(expiry, Date.now());
  return tone && <Tag tone={tone}>{`${EXPIRING[expiry.kind]} ${text}`}</Tag>;
}

export function ExpiryLine({ expiry }: { expiry: Expiry }) {
  const { name, expires_at } = expiry;
  const { text, tone } = remaining(expiry, Date.now());
  return (
    <>
      {name} <span className={tone && `expiring tone-${tone}`}>{text}</span>{" "}
      <time className="muted" dateTime={expires_at} title={formatFullTime(expires_at)}>
        ({formatDate(expires_at)})
      </time>
    </>
  );
}
