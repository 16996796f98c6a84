// Lists that a form edits: keys that outlast reordering, and moving an item.

export type Keyed<Item> = Item & { key: number };

let nextKey = 0;

export const keyed = <Item extends object>(item: Item): Keyed<Item> => ({
  ...item,
  key: nextKey++,
});

export const moved = <Item>(items: Item[], from: number, to: number) =>
  items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
