// A value to copy.
import { Copy } from "lucide-react";
import { useRef } from "react";
import { Button } from "./Button";
import { toast } from "./Toasts";

export async function copy(text: string, select: () => void) {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied");
  } catch {
    // Browsers keep the clipboard from pages served over plain HTTP.
    select();
    toast("The text is selected. Copy it with your keyboard.", "error");
  }
}

export function CopyField({ label, value }: { label: string; value: string }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <div className="inline-fields">
      <input ref={input} className="mono" aria-label={label} value={value} readOnly />
      <Button icon={Copy} onClick={() => copy(value, () => input.current?.select())}>
        Copy
      </Button>
    </div>
  );
}
