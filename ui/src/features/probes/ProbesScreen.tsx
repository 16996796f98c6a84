// The places besides the server that checks are made from.
import { Earth, Plus, RadioTower } from "lucide-react";
import { type ReactNode, useState } from "react";
import { UNANNOUNCED_POLL_MS } from "../../api/paging";
import type { Probe } from "../../api/types";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { useAccess, useWorkspace } from "../organizations/context";
import { LimitNotice, WithinLimit } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { useProbes } from "./api";
import { NewProbeDialog } from "./dialogs";
import { ProbeRow } from "./ProbeRow";

export function ProbesScreen() {
  const [creating, setCreating] = useState<"probe" | "region">();
  const close = () => setCreating(undefined);
  const { configure } = useAccess();
  // Not `operate`, which is about billing: a self-hosted server has regions too.
  const { is_operator } = useWorkspace().user;
  const limit = useLimit("private_probes");
  const newRegion = (
    <Button icon={Plus} onClick={() => setCreating("region")}>
      New region
    </Button>
  );

  return (
    <Screen
      title="Probes"
      description="Checks from several places tell an outage from one bad route."
      actions={
        configure && <CreateButton onClick={() => setCreating("probe")}>New probe</CreateButton>
      }
    >
      <Loaded query={useProbes(UNANNOUNCED_POLL_MS)}>
        {(all) => (
          <>
            <Section title="Private probes">
              <LimitNotice reason={limit} />
              <ProbeList
                label="Private probes"
                probes={all.filter(({ is_region }) => !is_region)}
                editable={configure}
              >
                <Empty icon={RadioTower} title="No private probes yet">
                  Run one inside your network to check what the server cannot reach.
                </Empty>
              </ProbeList>
            </Section>
            <Section
              title="Regions"
              aside={is_operator ? newRegion : "Run by this server's operator"}
            >
              <ProbeList
                label="Regions"
                probes={all.filter(({ is_region }) => is_region)}
                editable={is_operator}
              >
                <Empty icon={Earth} title="No regions">
                  A region is a probe that every organization on this server shares.
                </Empty>
              </ProbeList>
            </Section>
          </>
        )}
      </Loaded>
      {creating && (
        <WithinLimit reason={creating === "probe" ? limit : null} onClose={close}>
          <NewProbeDialog isRegion={creating === "region"} onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}

interface ListProps {
  label: string;
  probes: Probe[];
  editable: boolean;
  /** Shown when there are none. */
  children: ReactNode;
}

function ProbeList({ label, probes, editable, children }: ListProps) {
  if (probes.length === 0) return children;
  return (
    <Rows label={label}>
      {probes.map((probe) => (
        <ProbeRow key={probe.id} probe={probe} editable={editable} />
      ))}
    </Rows>
  );
}
