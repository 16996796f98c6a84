// The calendar's shifts with their exact times, for a keyboard or a finger that cannot point at a bar.
import type { Shift } from "../../../api/types";
import { Tag } from "../../../components/Status";
import { formatSpan } from "../../../format/time";

export function ShiftTable({ shifts }: { shifts: Shift[] }) {
  return (
    <details>
      <summary>Exact times</summary>
      <table className="table">
        <thead>
          <tr>
            <th>Who</th>
            <th>When</th>
          </tr>
        </thead>
        <tbody>
          {shifts.map(({ name, starts_at, ends_at, override_id }) => (
            <tr key={starts_at}>
              <td>
                {name ?? <Tag tone="major">Nobody</Tag>} {override_id && <Tag>Override</Tag>}
              </td>
              <td>{formatSpan(starts_at, ends_at)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
