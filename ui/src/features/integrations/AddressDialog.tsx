// Shows an integration's address the one time that it can be seen, with how to use it.
import "./integrations.css";
import { Copy } from "lucide-react";
import { useRef } from "react";
import type { KeyedIntegration } from "../../api/types";
import { Button } from "../../components/Button";
import { CopyField, copy } from "../../components/CopyField";
import { Dialog } from "../../components/Dialog";
import { KINDS } from "./kinds";

export function AddressDialog({
  integration,
  onClose,
}: {
  integration: KeyedIntegration;
  onClose(): void;
}) {
  const kind = KINDS[integration.kind];
  const snippet = kind.snippet?.(integration);
  const area = useRef<HTMLTextAreaElement>(null);
  return (
    <Dialog
      title="Copy the address"
      description="It is shown only this once. Whoever has it can open incidents and page your team."
      onClose={onClose}
    >
      <CopyField label="Address" value={integration.url} />
      <ol className="setup-steps">
        {kind.steps.map((step) => (
          <li key={step}>{step}</li>
        ))}
      </ol>
      {snippet && (
        <textarea
          ref={area}
          className="mono snippet"
          aria-label="Snippet"
          rows={snippet.split("\n").length + 1}
          value={snippet}
          readOnly
        />
      )}
      <div className="form-actions">
        {snippet && (
          <Button icon={Copy} onClick={() => copy(snippet, () => area.current?.select())}>
            Copy snippet
          </Button>
        )}
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
