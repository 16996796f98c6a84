// A "New …" button that leads to a form's screen, or to the upgrade offer when the plan has no room.
import { useState } from "react";
import { useLocation } from "wouter";
import { CreateButton } from "../../components/CreateButton";
import { WithinLimit } from "./Limit";

interface Props {
  reason: string | null;
  href: string;
  children: string;
}

export function CreateWithinLimit({ reason, href, children }: Props) {
  const [, navigate] = useLocation();
  const [refused, setRefused] = useState(false);
  return (
    <>
      <CreateButton onClick={() => (reason ? setRefused(true) : navigate(href))}>
        {children}
      </CreateButton>
      {refused && (
        <WithinLimit reason={reason} onClose={() => setRefused(false)}>
          {null}
        </WithinLimit>
      )}
    </>
  );
}
