// A service's last 90 days and its status now.
import "./services.css";
import { memo, useEffect, useRef, useState } from "react";
import type { Service, UptimeDay } from "../../api/types";
import { Status } from "../../components/Status";
import { formatDuration } from "../../format/duration";
import { count, formatPercent } from "../../format/numbers";
import { formatDay } from "../../format/time";
import { useUptime } from "./api";
import { SERVICE_STATUS } from "./status";

/** How long scrolling must rest, so that a row that is only scrolled past asks for nothing. */
const REST_MS = 100;

/** Uptime is a request per service, so a long list asks only for the rows in view. */
function useInView() {
  const element = useRef<HTMLDivElement>(null);
  const [inView, setInView] = useState(false);
  useEffect(() => {
    let near = false;
    let timer: ReturnType<typeof setTimeout>;
    function settle() {
      clearTimeout(timer);
      timer = setTimeout(() => setInView(near), REST_MS);
    }
    const observer = new IntersectionObserver(
      (entries) => {
        near = entries.at(-1)?.isIntersecting ?? false;
        settle();
      },
      { rootMargin: "300px" },
    );
    if (element.current) observer.observe(element.current);
    addEventListener("scroll", settle, { passive: true });
    return () => {
      clearTimeout(timer);
      observer.disconnect();
      removeEventListener("scroll", settle);
    };
  }, []);
  return [element, inView] as const;
}

function describeDay({ date, status, downtime_seconds }: UptimeDay) {
  const downtime =
    downtime_seconds > 0 ? `, ${formatDuration(downtime_seconds, 2)} of downtime` : "";
  return `${formatDay(date)}: ${SERVICE_STATUS[status].label}${downtime}`;
}

const Bars = memo(function Bars({ days }: { days: UptimeDay[] }) {
  const troubled = days.filter(({ status }) => SERVICE_STATUS[status].harm > 0).length;
  return (
    <div
      className="uptime-bars"
      role="img"
      aria-label={`Last ${count(days.length, "day")}: ${troubled} with trouble`}
    >
      {days.map((day) => (
        <span
          key={day.date}
          className={`tone-${SERVICE_STATUS[day.status].tone}`}
          title={describeDay(day)}
        />
      ))}
    </div>
  );
});

export function ServiceHealth({ service }: { service: Service }) {
  const [element, inView] = useInView();
  const { data, isError } = useUptime(service.id, inView);

  return (
    <div ref={element} className="health">
      {data ? (
        <Bars days={data.days} />
      ) : (
        <div className="uptime-placeholder">{isError && "Uptime could not be loaded"}</div>
      )}
      <span title="Uptime over 90 days">
        {data?.uptime_percent == null ? "–" : formatPercent(data.uptime_percent)}
      </span>
      <Status {...SERVICE_STATUS[service.status]} />
    </div>
  );
}
