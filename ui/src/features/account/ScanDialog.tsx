// Gives an authenticator app its secret, and takes a first code as proof.
import type { TotpSetup } from "../../api/types";
import { CopyField } from "../../components/CopyField";
import { FormDialog } from "../../components/Dialog";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { enableTotp } from "./api";

interface Props {
  setup: TotpSetup;
  onEnabled(reply: { recovery_codes: string[] }): void;
  onClose(): void;
}

export function ScanDialog({ setup, onEnabled, onClose }: Props) {
  const form = useForm({ code: "" }, ({ code }) => enableTotp(code.trim()).then(onEnabled));
  return (
    <FormDialog
      title="Scan this with your authenticator app"
      description="Or type the secret into it."
      form={form}
      submitLabel="Turn on"
      onClose={onClose}
    >
      <img
        className="qr-code"
        src={`data:image/svg+xml,${encodeURIComponent(setup.qr_svg)}`}
        alt="QR code of the secret"
      />
      <CopyField label="Secret" value={setup.secret} />
      <TextField
        label="Code"
        hint="The six digits that the app now shows."
        inputMode="numeric"
        autoComplete="one-time-code"
        autoFocus
        {...form.field("code")}
      />
    </FormDialog>
  );
}
