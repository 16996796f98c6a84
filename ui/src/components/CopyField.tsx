// A value to copy.
import { Copy } from "lucide-react";
import { useRef } from "react";
import { Button } from "./Button";
import { toast } from "./Toasts";

export function CopyField({ label, value }: { label: string; value: string }) {
  const input = useRef<HTMLInputElement>(null);

  async function copy() {
    try {
      await navigator.clipboard.writeText(value);
      toast("Copied");
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP.
      input.current?.select();
      toast("The text is selected. Copy it with your keyboard.", "error");
    }
  }

  return (
    <div className="inline-fields">
      <input ref={input} className="mono" aria-label={label} value={value} readOnly />
      <Button icon={Copy} onClick={copy}>
        Copy
      </Button>
    </div>
  );
}
