// Shows recovery codes the one time that they can be seen.
import { Copy } from "lucide-react";
import { useRef } from "react";
import { Button } from "../../components/Button";
import { copy } from "../../components/CopyField";
import { Dialog } from "../../components/Dialog";

export function RecoveryCodesDialog({ codes, onClose }: { codes: string[]; onClose(): void }) {
  const list = useRef<HTMLUListElement>(null);
  const select = () => list.current && getSelection()?.selectAllChildren(list.current);
  return (
    <Dialog
      title="Save your recovery codes"
      description="Each signs you in once if you lose your authenticator app. They are shown only this once."
      onClose={onClose}
    >
      <ul ref={list} className="recovery-codes mono" aria-label="Recovery codes">
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
      <div className="form-actions">
        <Button icon={Copy} onClick={() => copy(codes.join("\n"), select)}>
          Copy
        </Button>
        <Button variant="primary" onClick={onClose}>
          I have saved them
        </Button>
      </div>
    </Dialog>
  );
}
