// A shell command to copy. It wraps, so that its end can be read too.
import { Copy } from "lucide-react";
import { useRef } from "react";
import { Button } from "./Button";
import { copy } from "./CopyField";

export function CopyCommand({ children }: { children: string }) {
  const code = useRef<HTMLElement>(null);
  const select = () => code.current && getSelection()?.selectAllChildren(code.current);
  return (
    <div className="command">
      <code ref={code}>{children}</code>
      <Button icon={Copy} aria-label="Copy command" onClick={() => copy(children, select)}>
        Copy
      </Button>
    </div>
  );
}
