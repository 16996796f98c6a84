// The things that an import creates: how many of each kind, and a list that can be searched.
import { useMemo, useState } from "react";
import type { Difference } from "../../api/types";
import { Empty } from "../../components/Empty";
import { Section } from "../../components/Screen";
import { WindowedRows } from "../../components/WindowedRows";
import { KINDS } from "./wording";

const SEARCH_FROM = 10;

export function Counts({ changes }: { changes: Difference[] }) {
  const counts = Object.entries(KINDS)
    .map(([kind, words]) => ({
      ...words,
      total: changes.filter((each) => each.kind === kind).length,
    }))
    .filter(({ total }) => total > 0);
  if (counts.length === 0) return null;
  return (
    <dl className="card import-counts">
      {counts.map(({ one, many, total }) => (
        <div key={one}>
          <dt className="hint">{total === 1 ? one : many}</dt>
          <dd className="figure">{total.toLocaleString()}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Creations({ title, changes }: { title: string; changes: Difference[] }) {
  const [search, setSearch] = useState("");
  const items = useMemo(() => {
    const words = search.toLowerCase().split(/\s+/);
    return changes
      .map((change, index) => ({ ...change, key: String(index) }))
      .filter(({ kind, name }) => {
        const text = `${KINDS[kind].one} ${name}`.toLowerCase();
        return words.every((word) => text.includes(word));
      })
      .sort((a, b) => Number(!a.note) - Number(!b.note));
  }, [changes, search]);

  if (changes.length === 0) return null;
  return (
    <Section title={title}>
      {changes.length >= SEARCH_FROM && (
        <input
          type="search"
          className="filter"
          aria-label="Search by name or kind"
          placeholder="Search by name or kind"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      )}
      {items.length === 0 ? (
        <Empty title="Nothing matches" />
      ) : (
        <WindowedRows label={title} items={items}>
          {({ kind, name, note }, placement) => (
            <li className="row compact" {...placement}>
              <div className="row-main">
                <div className="row-title">{name}</div>
                {note && <div className="row-detail mono">{note}</div>}
              </div>
              <span className="hint">{KINDS[kind].one}</span>
            </li>
          )}
        </WindowedRows>
      )}
    </Section>
  );
}
