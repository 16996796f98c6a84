// The other systems that may open and resolve incidents.
import { Plug } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { WholeList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { useIntegrations } from "./api";
import { IntegrationDialog } from "./IntegrationDialog";
import { IntegrationRow } from "./IntegrationRow";

export function IntegrationsScreen() {
  const [creating, setCreating] = useState(false);
  const { configure } = useAccess();
  return (
    <Screen
      title="Integrations"
      description="Alerts from other systems open and resolve staff-only incidents."
      actions={
        configure && <CreateButton onClick={() => setCreating(true)}>New integration</CreateButton>
      }
    >
      <WholeList
        label="Integrations"
        query={useIntegrations()}
        empty={
          <Empty icon={Plug} title="No integrations yet">
            Get an address for Alertmanager, Grafana, a script, or whatever sends to PagerDuty
            today.
          </Empty>
        }
      >
        {(integration) => <IntegrationRow key={integration.id} integration={integration} />}
      </WholeList>
      {creating && <IntegrationDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}
