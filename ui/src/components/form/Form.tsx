// A form element that shows a refusal and takes the keyboard to the field at fault.

import { type ReactNode, use, useEffect, useRef } from "react";
import { Button } from "../Button";
import { Notice } from "../Notice";
import { RemedyNotice } from "../RemedyNotice";
import { RemedyContext } from "../remedy";
import type { Submission } from "./useForm";

interface Props {
  form: Submission;
  /** Left out when the person may only read the form. */
  submitLabel?: string;
  danger?: boolean;
  /** Shown before the submit button. */
  secondary?: ReactNode;
  children?: ReactNode;
}

export function Form({ form, submitLabel, danger, secondary, children }: Props) {
  const element = useRef<HTMLFormElement>(null);
  const remedyFor = use(RemedyContext);
  const remedy = form.failure && remedyFor(form.failure);

  useEffect(() => {
    if (!form.failure) return;
    const fields = element.current?.querySelectorAll<HTMLElement>("[aria-invalid=true]") ?? [];
    for (const field of fields) field.closest("details")?.setAttribute("open", "");
    fields[0]?.focus();
  }, [form.failure]);

  return (
    <form
      ref={element}
      className="form"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        form.submit();
      }}
      onKeyDown={(event) => {
        if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
        event.preventDefault();
        form.submit();
      }}
    >
      {children}
      {remedy && <RemedyNotice role="alert" {...remedy} />}
      {form.message && !remedy && (
        <Notice tone="major" role="alert">
          {form.message}
        </Notice>
      )}
      {submitLabel && (
        <div className="form-actions">
          {secondary}
          <Button type="submit" variant={danger ? "danger" : "primary"} busy={form.busy}>
            {submitLabel}
          </Button>
        </div>
      )}
    </form>
  );
}
