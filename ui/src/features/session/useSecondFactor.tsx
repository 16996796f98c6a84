// Logging in, with the extra field that appears once the server asks for a code.
import { useState } from "react";
import { ApiError, invalid } from "../../api/errors";
import { TextField, verbatim } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { logIn } from "./api";

export function useSecondFactor() {
  const [askedOf, setAskedOf] = useState<string>();

  /** Resolves to false when a code has to be typed first. */
  async function attempt(email: string, password: string, code: string) {
    const asked = askedOf === email;
    if (asked && !code.trim()) throw invalid("code", "Enter the code.");
    try {
      await logIn({ email, password, code: asked ? code.trim() : undefined });
      return true;
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "totp_required")) throw error;
      setAskedOf(email);
      return false;
    }
  }

  const field = (email: string, binding: Binding<string>) =>
    askedOf === email && <CodeField {...binding} />;

  return { attempt, field };
}

export function CodeField(binding: Binding<string>) {
  return (
    <TextField
      label="Code"
      hint="From your authenticator app, or one of your recovery codes."
      autoComplete="one-time-code"
      autoFocus
      {...verbatim}
      {...binding}
    />
  );
}
