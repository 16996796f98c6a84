// The people of a layer, in the order of their turns.
import { ArrowLeft, Plus, X } from "lucide-react";
import { useRef } from "react";
import { flushSync } from "react-dom";
import type { Member } from "../../../api/types";
import { Button } from "../../../components/Button";
import { Chip } from "../../../components/Chip";
import { GroupError } from "../../../components/form/ItemsField";
import { moved } from "../../../components/form/items";
import type { Binding } from "../../../components/form/useForm";
import { MenuButton } from "../../../components/Menu";
import { available, personOf } from "../people";

export function PeopleField({
  members,
  value,
  onChange,
  error,
}: Binding<string[]> & { members: Member[] }) {
  const chips = useRef<HTMLDivElement>(null);
  // Someone may be named twice, to take more turns than the others.
  const offered = available(members).map(({ id, display_name }) => ({
    id,
    label: display_name,
    hint: value.includes(id) ? "again" : undefined,
    run: () => onChange([...value, id]),
  }));

  /** Changes the list, and keeps the keyboard with the person at `place`, or else on the menu. */
  function change(ids: string[], place: number) {
    flushSync(() => onChange(ids));
    const element = chips.current?.children[place];
    (element?.querySelector("button") ?? element?.closest("button"))?.focus();
  }

  return (
    <fieldset className="field">
      <legend>People, in the order of their turns</legend>
      <div ref={chips} className="chips">
        {[...value.entries()].map(([place, id]) => {
          const { name, gone } = personOf(members, id);
          return (
            <Chip key={place} gone={gone}>
              <span>
                <span className="muted">{place + 1}.</span> {name}
              </span>
              {place > 0 && (
                <Button
                  variant="quiet"
                  icon={ArrowLeft}
                  aria-label={`Move ${name} earlier`}
                  onClick={() => change(moved(value, place, place - 1), place - 1)}
                />
              )}
              <Button
                variant="quiet"
                icon={X}
                aria-label={`Remove ${name}`}
                onClick={() => change(value.toSpliced(place, 1), value.length - 1)}
              />
            </Chip>
          );
        })}
        <MenuButton icon={Plus} align="start" aria-invalid={Boolean(error)} items={offered}>
          Add a person
        </MenuButton>
      </div>
      <GroupError error={error} />
    </fieldset>
  );
}
