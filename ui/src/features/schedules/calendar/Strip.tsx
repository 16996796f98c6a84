// One row of the calendar: its days, who is on call across them, and each layer beneath.
import type { Calendar, Schedule } from "../../../api/types";
import { layerName } from "../wording";
import { cut, placed, type Span } from "./days";
import { Track } from "./Track";

const dayName = new Intl.DateTimeFormat(undefined, { weekday: "short" });
const hourName = new Intl.DateTimeFormat(undefined, { hour: "numeric" });
const firstOfMonth = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });
const MARKED_HOURS = [6, 12, 18];

const nameOf = (day: Date) =>
  day.getDate() === 1 ? firstOfMonth.format(day) : `${dayName.format(day)} ${day.getDate()}`;

interface Props {
  span: Span;
  schedule: Schedule;
  calendar: Calendar;
  now: number;
}

export function Strip({ span, schedule, calendar, now }: Props) {
  const days = cut(span, 1);
  const holdsNow = ({ from, to }: Span) => from <= now && now < to;
  const label = (day: Span) => (
    <span className="calendar-day" aria-current={holdsNow(day) ? "date" : undefined}>
      {nameOf(new Date(day.from))}
    </span>
  );
  const marks =
    days.length > 1
      ? days.map((day) => ({ at: day.from, text: label(day) }))
      : MARKED_HOURS.map((hour) => new Date(span.from).setHours(hour)).map((at) => ({
          at,
          text: hourName.format(at),
        }));
  const left = (at: number) => ({ left: placed({ from: at, to: at }, span).left });
  const people = [...new Set(schedule.layers.flatMap(({ member_ids }) => member_ids))];

  return (
    <div className="calendar-strip">
      <div className="calendar-marks">
        {marks.map(({ at, text }) => (
          <div key={at} style={left(at)}>
            {text}
          </div>
        ))}
      </div>
      <div className="calendar-corner">{days.length === 1 && label(span)}</div>
      <Track final name="On call" shifts={calendar.shifts} {...{ span, people, now }} />
      {[...calendar.layers.entries()].map(([place, shifts]) => (
        <Track
          key={place}
          name={layerName(schedule.layers[place], place)}
          {...{ shifts, span, people, now }}
        />
      ))}
      <div className="calendar-front">
        {holdsNow(span) && <i className="calendar-now" style={left(now)} />}
      </div>
    </div>
  );
}
