// A schedule by the week or the month: a week to a row, or on a phone a day.
import "./calendar.css";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { useState } from "react";
import type { Schedule } from "../../../api/types";
import { Button } from "../../../components/Button";
import { Loaded } from "../../../components/Loaded";
import { Segments } from "../../../components/Segments";
import { useNow } from "../../../components/useNow";
import { useWidth } from "../../../components/useWidth";
import { localZone } from "../../../format/time";
import { useCalendar } from "../api";
import { cut, period, type View, wholeWeeks } from "./days";
import { ShiftTable } from "./ShiftTable";
import { Strip } from "./Strip";

const VIEWS: Record<View, string> = { week: "Week", month: "Month" };
const NARROWEST_WEEK_PX = 540;
const week = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const month = new Intl.DateTimeFormat(undefined, { month: "long", year: "numeric" });

export function Calendar({ schedule }: { schedule: Schedule }) {
  const now = useNow();
  const [{ view, offset }, show] = useState({ view: "week" as View, offset: 0 });
  const [frame, width] = useWidth();
  const byDay = width > 0 && width < NARROWEST_WEEK_PX;
  const named = period(view, now, offset);
  const shown = byDay ? named : wholeWeeks(named);
  const step = (by: number) => show({ view, offset: offset + by });

  return (
    <section ref={frame} className="section" aria-label="Calendar">
      <header className="calendar-header">
        <h2 aria-live="polite">
          {view === "week" ? week.formatRange(named.from, named.to - 1) : month.format(named.from)}
        </h2>
        <div className="actions">
          <Button icon={ChevronLeft} aria-label={`Previous ${view}`} onClick={() => step(-1)} />
          <Button onClick={() => step(-offset)}>Today</Button>
          <Button icon={ChevronRight} aria-label={`Next ${view}`} onClick={() => step(1)} />
          <Segments
            label="View"
            options={VIEWS}
            value={view}
            onChange={(view) => show({ view, offset: 0 })}
          />
        </div>
      </header>
      <Loaded query={useCalendar(schedule.id, shown.from, shown.to)}>
        {(calendar) => (
          <div className="card calendar" data-by-day={byDay}>
            {cut(shown, byDay ? 1 : 7).map((span) => (
              <Strip key={span.from} {...{ span, schedule, calendar, now }} />
            ))}
            <footer>
              <p className="calendar-key hint">
                <span>
                  <i className="shift-override" /> Override
                </span>
                <span>
                  <i className="shift-gap" /> Nobody
                </span>
                <span>
                  <i className="calendar-now" /> Now
                </span>
                <span>Times in {localZone().replaceAll("_", " ")}</span>
              </p>
              <ShiftTable shifts={calendar.shifts} />
            </footer>
          </div>
        )}
      </Loaded>
    </section>
  );
}
