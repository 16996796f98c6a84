// Services in their groups, with the actions that change and move them.

import { useMemo, useState } from "react";
import { useLocation } from "wouter";
import type { Service } from "../../api/types";
import { ConfirmDialog } from "../../components/Dialog";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Tag } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { WindowedRows } from "../../components/WindowedRows";
import { useAccess } from "../organizations/context";
import { PausedReason } from "../plans/Limit";
import { deleteService, reorderServices, updateService } from "./api";
import { type Block, move, type Step, toBlocks } from "./order";
import { ServiceDialog } from "./ServiceDialog";
import { ServiceHealth } from "./ServiceHealth";

/** A group's heading, which has no service, and then a line for each service. */
const toLines = (block: Block<Service>) => [
  ...(block.group === null ? [] : [{ key: block.key, block, service: null }]),
  ...block.services.map((service) => ({ key: service.id, block, service })),
];

export function ServiceList({ services }: { services: Service[] }) {
  const blocks = useMemo(() => toBlocks(services), [services]);
  const lines = useMemo(() => blocks.flatMap(toLines), [blocks]);
  const [editing, setEditing] = useState<Service>();
  const [deleting, setDeleting] = useState<Service>();
  const [, navigate] = useLocation();
  const { configure } = useAccess();
  const reorder = useAction(reorderServices);
  const toggle = useAction(({ id, is_visible }: Service) =>
    updateService(id, { is_visible: !is_visible }),
  );

  function moves(block: Block<Service>, service: Service | null) {
    const item = (label: string, step: Step) => {
      const order = move(blocks, block, service, step);
      return { label, disabled: !order, run: () => order && reorder.run(order) };
    };
    return [item("Move up", -1), item("Move down", 1)];
  }

  const actions = (block: Block<Service>, service: Service) => [
    { label: "Edit", run: () => setEditing(service) },
    { label: "Add monitor", run: () => navigate(`/monitors/new/${service.id}`) },
    {
      label: service.is_visible ? "Hide from page" : "Show on page",
      run: () => toggle.run(service),
    },
    ...moves(block, service),
    { label: "Delete", danger: true, run: () => setDeleting(service) },
  ];

  return (
    <>
      <WindowedRows label="Services" items={lines}>
        {({ block, service }, placement) =>
          service ? (
            <Row
              {...placement}
              indented={block.group !== null}
              title={service.name}
              tags={!service.is_visible && <Tag>Hidden</Tag>}
              detail={
                service.paused_reason ? (
                  <PausedReason reason={service.paused_reason} />
                ) : (
                  service.description
                )
              }
              actions={
                configure && <Menu subject={service.name} items={() => actions(block, service)} />
              }
            >
              <ServiceHealth service={service} />
            </Row>
          ) : (
            <li {...placement} className="row service-group">
              <h2 className="row-main">{block.group}</h2>
              <div className="row-actions">
                {configure && (
                  <Menu subject={`group ${block.group}`} items={() => moves(block, null)} />
                )}
              </div>
            </li>
          )
        }
      </WindowedRows>
      {editing && <ServiceDialog service={editing} onClose={() => setEditing(undefined)} />}
      {deleting && (
        <ConfirmDialog
          title={`Delete ${deleting.name}?`}
          description="Its monitors and its uptime history go with it. This cannot be undone."
          submitLabel="Delete service"
          onConfirm={() => deleteService(deleting.id)}
          onClose={() => setDeleting(undefined)}
        />
      )}
    </>
  );
}
