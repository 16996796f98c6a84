// Who is on call, in a line that can be read from across the room.
import { TriangleAlert, UserRound } from "lucide-react";
import { count } from "../../format/numbers";
import { useDuties } from "../dashboard/useDuties";

const SHOWN = 4;

export function OnCallLine() {
  const duties = useDuties().data ?? [];
  if (duties.length === 0) return null;
  return (
    <ul className="wall-duties" aria-label="On call now">
      {duties.slice(0, SHOWN).map(({ id, schedule, person }) => (
        <li key={id} className={person ? undefined : "trouble"}>
          {person ? <UserRound /> : <TriangleAlert />}
          <span>
            <strong>{person ?? "Nobody"}</strong> is on call for {schedule}
          </span>
        </li>
      ))}
      {duties.length > SHOWN && <li>And {count(duties.length - SHOWN, "more schedule")}</li>}
    </ul>
  );
}
