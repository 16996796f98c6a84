// Modal dialogs. Each is open for as long as it is rendered.
import * as Radix from "@radix-ui/react-dialog";
import { type ReactNode, useId, useState } from "react";
import { Button } from "./Button";
import { Form } from "./form/Form";
import { type Submission, useForm } from "./form/useForm";

interface DialogProps {
  title: string;
  description?: ReactNode;
  role?: "dialog" | "alertdialog";
  onClose(): void;
  children: ReactNode;
}

export function Dialog({ title, description, role = "dialog", onClose, children }: DialogProps) {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const descriptionId = useId();
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="overlay">
          <Radix.Content
            className="dialog"
            role={role}
            aria-describedby={description ? descriptionId : undefined}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => opener?.focus()}
          >
            <header>
              <Radix.Title>{title}</Radix.Title>
              {description && (
                <p id={descriptionId} className="muted">
                  {description}
                </p>
              )}
            </header>
            {children}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

type FormDialogProps = Omit<DialogProps, "children"> & {
  form: Submission;
  submitLabel: string;
  danger?: boolean;
  children?: ReactNode;
};

export function FormDialog({ form, submitLabel, danger, children, ...dialog }: FormDialogProps) {
  const cancel = <Button onClick={dialog.onClose}>Cancel</Button>;
  return (
    <Dialog {...dialog}>
      <Form form={form} submitLabel={submitLabel} danger={danger} secondary={cancel}>
        {children}
      </Form>
    </Dialog>
  );
}

type ConfirmProps = Omit<FormDialogProps, "form" | "role"> & { onConfirm(): Promise<unknown> };

/** Asks before something that cannot be taken back, and stays open if it fails. */
export function ConfirmDialog({ onConfirm, danger = true, ...dialog }: ConfirmProps) {
  const form = useForm({}, () => onConfirm().then(dialog.onClose));
  return <FormDialog role="alertdialog" form={form} danger={danger} {...dialog} />;
}
