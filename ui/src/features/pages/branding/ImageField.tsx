// An image chosen from a file, held as a data URL.
import { X } from "lucide-react";
import { useState } from "react";
import { Button } from "../../../components/Button";
import { Field } from "../../../components/form/fields";
import type { Binding } from "../../../components/form/useForm";

type Props = Binding<string | null> & { label: string; kib: number };

export function ImageField({ label, kib, error, name, value, onChange }: Props) {
  const [refusal, setRefusal] = useState<string>();

  function read(file: File) {
    if (file.size > kib * 1024) return setRefusal(`Use an image of at most ${kib} KiB.`);
    setRefusal(undefined);
    const reader = new FileReader();
    reader.onload = () => onChange(String(reader.result));
    reader.onerror = () => setRefusal("This file cannot be read.");
    reader.readAsDataURL(file);
  }
  function remove() {
    setRefusal(undefined);
    onChange(null);
  }

  return (
    <Field
      optional
      label={label}
      hint={`PNG, JPEG, GIF, WebP, ICO or SVG, up to ${kib}\u00a0KiB.`}
      error={refusal ?? error}
    >
      {(control) => (
        <div className="inline-fields">
          {value && !error && <img className="thumbnail" src={value} alt={`The ${name}`} />}
          <input
            {...control}
            type="file"
            className="image-file"
            name={name}
            accept=".png,.jpg,.jpeg,.gif,.webp,.ico,.svg"
            onChange={({ target }) => {
              if (target.files?.[0]) read(target.files[0]);
              // So that the same file can be chosen again after an edit.
              target.value = "";
            }}
          />
          {value && (
            <Button variant="quiet" icon={X} aria-label={`Remove the ${name}`} onClick={remove} />
          )}
        </div>
      )}
    </Field>
  );
}
