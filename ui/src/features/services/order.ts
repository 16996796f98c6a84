// The order of a page's services: by position, with a group sitting where its first service is.

interface Placed {
  id: string;
  position: number;
  group_name: string | null;
}

/** A group, or one service that is in none. */
export interface Block<T> {
  key: string;
  group: string | null;
  services: T[];
}

export type Step = 1 | -1;

export function toBlocks<T extends Placed>(services: T[]): Block<T>[] {
  const blocks = new Map<string, Block<T>>();
  for (const service of services.toSorted((a, b) => a.position - b.position)) {
    const group = service.group_name;
    const key = group === null ? service.id : `group ${group}`;
    const block = blocks.get(key) ?? { key, group, services: [] };
    block.services.push(service);
    blocks.set(key, block);
  }
  return [...blocks.values()];
}

function shift<T>(items: T[], item: T, step: Step): T[] | null {
  const from = items.indexOf(item);
  const neighbour = items[from + step];
  return neighbour === undefined ? null : items.with(from, neighbour).with(from + step, item);
}

/**
 * The ids in their order after moving a block, or a service within its group. Null when there is
 * nowhere to go.
 */
export function move<T extends Placed>(
  blocks: Block<T>[],
  block: Block<T>,
  service: T | null,
  step: Step,
): string[] | null {
  const ids = (order: Block<T>[]) => order.flatMap(({ services }) => services.map(({ id }) => id));
  if (service && block.group !== null) {
    const services = shift(block.services, service, step);
    return services && ids(blocks.with(blocks.indexOf(block), { ...block, services }));
  }
  const order = shift(blocks, block, step);
  return order && ids(order);
}
