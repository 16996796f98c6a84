// A titled list of maintenances, or nothing when there are none.
import type { ReactNode } from "react";
import type { Maintenance } from "../../api/types";
import { Rows } from "../../components/List";
import { Section } from "../../components/Screen";
import { MaintenanceRow } from "./MaintenanceRow";

export function MaintenanceList({
  title,
  aside,
  items,
}: {
  title: string;
  aside?: ReactNode;
  items: Maintenance[];
}) {
  if (items.length === 0) return null;
  return (
    <Section title={title} aside={aside}>
      <Rows label={title}>
        {items.map((maintenance) => (
          <MaintenanceRow key={maintenance.id} maintenance={maintenance} />
        ))}
      </Rows>
    </Section>
  );
}
