// What a lower plan would pause, said before it is chosen.
import type { Plan, Subscription } from "../../api/types";
import { losses } from "../plans/limits";

export function Losses({ subscription, plan }: { subscription: Subscription; plan?: Plan }) {
  const found = plan ? losses(subscription, plan.limits) : [];
  if (found.length === 0) return null;
  return (
    <div className="losses">
      <strong>On {plan?.name}</strong>
      <ul>
        {found.map((loss) => (
          <li key={loss}>{loss}</li>
        ))}
      </ul>
      <p className="muted">Nothing is deleted. Upgrading brings it all back.</p>
    </div>
  );
}
