// The palette's search field and its results.
import { Command as Cmdk } from "cmdk";
import { Search } from "lucide-react";
import { useState } from "react";
import type { Responses } from "../incidents/useResponses";
import { type Command, search } from "./search";
import { useCommands } from "./useCommands";

interface Props {
  responses: Responses;
  onChoose(command: Command): void;
}

export function CommandList({ responses, onChoose }: Props) {
  const [typed, setTyped] = useState("");
  const { groups, loading, incomplete } = useCommands(typed.trim() !== "", responses);
  const found = search(groups, typed);

  return (
    <Cmdk label="Search or run a command" shouldFilter={false} vimBindings={false} loop>
      <div className="palette-field">
        <Search />
        <Cmdk.Input placeholder="Search or run a command…" value={typed} onValueChange={setTyped} />
      </div>
      <Cmdk.List label="Results">
        {found.map(({ heading, commands }) => (
          <Cmdk.Group key={heading} heading={heading}>
            {commands.map((command) => (
              <Cmdk.Item key={command.id} value={command.id} onSelect={() => onChoose(command)}>
                <command.icon />
                <span className="truncate">
                  {command.label} <span className="muted">{command.detail}</span>
                </span>
                {command.keys?.map((key) => (
                  <kbd key={key} aria-hidden>
                    {key}
                  </kbd>
                ))}
              </Cmdk.Item>
            ))}
          </Cmdk.Group>
        ))}
      </Cmdk.List>
      <p className="palette-note muted" role="status">
        {loading && "Looking through monitors…"}
        {incomplete && "Monitors could not be loaded, so they are left out."}
        {!loading && !incomplete && found.length === 0 && "Nothing matches."}
      </p>
    </Cmdk>
  );
}
