// Where a members-only page sends people to sign in. It sends them back with a pass.
import { useMutation } from "@tanstack/react-query";
import { useEffect, useRef } from "react";
import { useLocation } from "wouter";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { platform } from "../../platform";
import { fetchPass } from "./api";

export function OpenPageScreen({ id }: { id: string }) {
  const [, navigate] = useLocation();
  const { mutate: open, error } = useMutation({
    async mutationFn() {
      const url = await fetchPass(id);
      if (platform.kind === "web") return location.replace(url);
      await platform.openExternal(url);
      navigate(`/pages/${id}`, { replace: true });
    },
  });
  const started = useRef(false);
  useEffect(() => {
    if (!started.current) open();
    started.current = true;
  }, [open]);

  return (
    <Screen narrow title="Opening the status page" parent={{ label: "Pages", href: "/pages" }}>
      <Loaded query={{ data: undefined, error, refetch: open }}>{() => null}</Loaded>
    </Screen>
  );
}
