// Who is on call now in each schedule, and where nobody is.
import { TriangleAlert, UserRound } from "lucide-react";
import { Link } from "wouter";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Time } from "../../components/Time";
import { count } from "../../format/numbers";
import { isCutOff } from "../schedules/OnCallNow";
import { type Duty, useDuties } from "./useDuties";

const SHOWN = 6;

export function OnCall() {
  const query = useDuties();
  const total = query.data?.length ?? 0;
  if (total === 0 && !query.error) return null;
  const all = total > SHOWN ? `All ${count(total, "schedule")}` : "All schedules";
  return (
    <Section title="On call now" aside={<Link href="/schedules">{all}</Link>}>
      <Loaded query={query}>
        {(duties) => (
          <ul className="duties" aria-label="On call now">
            {duties.slice(0, SHOWN).map((duty) => (
              <Card key={duty.id} {...duty} />
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}

function Card({ schedule, person, until, next, gapAt }: Duty) {
  return (
    <li className={person ? "card" : "card gap"}>
      {person ? <UserRound /> : <TriangleAlert />}
      <div>
        <strong>{person ?? "Nobody is on call"}</strong> <span className="hint">{schedule}</span>
        <p className="hint">
          {until && !isCutOff(until) ? (
            <>
              Until <Time at={until} />
              {next && next !== person && `, then ${next}`}
            </>
          ) : (
            `No ${person ? "hand-off" : "shift"} is planned`
          )}
        </p>
        {person && gapAt && (
          <p className="hint paused-reason">
            Nobody from <Time at={gapAt} />
          </p>
        )}
      </div>
    </li>
  );
}
