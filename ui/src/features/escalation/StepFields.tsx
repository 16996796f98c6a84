// Whom one step pages, and how long it waits for them.
import { Plus, X } from "lucide-react";
import { useRef } from "react";
import { Button } from "../../components/Button";
import { TextField } from "../../components/form/fields";
import { GroupError, type ItemFields } from "../../components/form/ItemsField";
import { MenuButton } from "../../components/Menu";
import { TargetChip } from "./TargetChip";
import { LIST_NAMES, LISTS, type Target, type TargetList, targetsOf } from "./targets";

export type StepValues = Record<TargetList, string[]> & { delay_minutes: string };

export function StepFields({ field, known }: { field: ItemFields<StepValues>; known: Target[] }) {
  const chips = useRef<HTMLDivElement>(null);
  const chosen = LIST_NAMES.flatMap((list) => targetsOf({ [list]: field(list).value }, known));
  const error = LIST_NAMES.map((list) => field(list).error).find(Boolean);
  const offered = known
    .filter((target) => !chosen.includes(target))
    .map(({ id, list, name }) => ({
      id,
      label: name,
      hint: LISTS[list].noun,
      run: () => field(list).onChange([...field(list).value, id]),
    }));

  function remove({ id, list }: Target) {
    field(list).onChange(field(list).value.filter((other) => other !== id));
    chips.current?.querySelector<HTMLElement>(":scope > .button")?.focus();
  }

  return (
    <>
      <div ref={chips} className="chips">
        {chosen.map((target) => (
          <TargetChip key={target.id} target={target}>
            <Button
              variant="quiet"
              icon={X}
              aria-label={`Remove ${target.name}`}
              onClick={() => remove(target)}
            />
          </TargetChip>
        ))}
        <MenuButton
          icon={Plus}
          align="start"
          aria-invalid={Boolean(error)}
          heading={offered.length === 0 ? "This step already pages everybody." : undefined}
          items={offered}
        >
          Add someone to page
        </MenuButton>
      </div>
      <GroupError error={error} />
      <div className="filter">
        <TextField
          label="Then wait"
          hint="For an acknowledgement: 10m, 1h."
          {...field("delay_minutes")}
        />
      </div>
    </>
  );
}
