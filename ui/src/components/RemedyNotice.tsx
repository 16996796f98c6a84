// Something that stands in the way, with the link that leads past it.
import { ButtonLink } from "./Button";
import { Notice } from "./Notice";
import type { Remedy } from "./remedy";

export function RemedyNotice({ text, link, role }: Remedy & { role?: "alert" | "status" }) {
  const action = link && <ButtonLink href={link.href}>{link.label}</ButtonLink>;
  return (
    <Notice tone="degraded" role={role} action={action}>
      {text}
    </Notice>
  );
}
