// A screen's main "New …" button, which the C key presses too.
import { Plus } from "lucide-react";
import { Button } from "./Button";
import { useShortcuts } from "./useShortcuts";

export function CreateButton({ onClick, children }: { onClick(): void; children: string }) {
  useShortcuts({ c: onClick });
  return (
    <Button variant="primary" icon={Plus} onClick={onClick} aria-keyshortcuts="c">
      {children}
    </Button>
  );
}
