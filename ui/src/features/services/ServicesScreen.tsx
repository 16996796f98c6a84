// The services of one page, as its visitors see them grouped and ordered.

import { Boxes } from "lucide-react";
import { useState } from "react";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useAccess } from "../organizations/context";
import { PageFilter, usePageChoice } from "../pages/PageField";
import { WithinLimit } from "../plans/Limit";
import { useServices } from "./api";
import { ServiceDialog } from "./ServiceDialog";
import { ServiceList } from "./ServiceList";
import { useServiceLimit } from "./useServiceLimit";

export function ServicesScreen() {
  const query = useServices();
  const choice = usePageChoice();
  const [creating, setCreating] = useState(false);
  const close = () => setCreating(false);
  const { configure } = useAccess();
  const limit = useServiceLimit(choice.pageId);

  return (
    <Screen
      title="Services"
      description="The parts of your product that customers see, with their last 90 days."
      actions={
        configure && <CreateButton onClick={() => setCreating(true)}>New service</CreateButton>
      }
    >
      <PageFilter choice={choice}>
        {(pageId) => (
          <Loaded query={query}>
            {(all) => {
              const services = all.filter((service) => service.status_page_id === pageId);
              return services.length > 0 ? (
                <ServiceList services={services} />
              ) : (
                <Empty icon={Boxes} title="No services yet">
                  Add one for each thing that customers rely on, such as your website or your API.
                </Empty>
              );
            }}
          </Loaded>
        )}
      </PageFilter>
      {creating && (
        <WithinLimit reason={limit} onClose={close}>
          <ServiceDialog pageId={choice.pageId} onClose={close} />
        </WithinLimit>
      )}
    </Screen>
  );
}
