// Below a message: a preview of how it will look and who will be told.
import "./incidents.css";
import { Eye, EyeOff } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "../../components/Button";
import { Loaded } from "../../components/Loaded";
import { Rendered } from "../../components/Markdown";
import { useDebounced } from "../../components/useDebounced";
import { count } from "../../format/numbers";
import { type UpdateDraft, useUpdatePreview } from "./api";

interface Props {
  body: string;
  about: Omit<UpdateDraft, "body">;
  isPublic: boolean;
  /** Said in place of who will be told. */
  note?: string;
  /** Beside the preview's button. */
  children?: ReactNode;
}

export function WritingAids({ children, ...draft }: Props) {
  const [shown, setShown] = useState(false);
  return (
    <>
      <div className="writing-aids">
        <Button
          variant="quiet"
          icon={shown ? EyeOff : Eye}
          aria-expanded={shown}
          onClick={() => setShown(!shown)}
        >
          Preview
        </Button>
        {children}
      </div>
      {shown && <Preview {...draft} />}
    </>
  );
}

function audience(pages: string[], subscribers: number) {
  if (pages.length === 0) return "It is on no public page, so no subscriber will be told.";
  const told = subscribers > 0 ? count(subscribers, "subscriber") : "No subscriber";
  return `Appears on ${new Intl.ListFormat("en").format(pages)}. ${told} will be told.`;
}

function Preview({ body, about, isPublic, note }: Props) {
  return (
    <Loaded query={useUpdatePreview({ ...about, body: useDebounced(body) })}>
      {({ html, pages, subscriber_count }) => (
        <section className="draft-preview" aria-label="Preview">
          {html ? (
            <Rendered html={html} />
          ) : (
            <p className="muted">
              Nothing is written yet. Markdown works: **bold**, lists and links.
            </p>
          )}
          <p className="hint">
            {note ??
              (isPublic
                ? audience(pages, subscriber_count)
                : "Only your team will see it. No subscriber will be told.")}
          </p>
        </section>
      )}
    </Loaded>
  );
}
