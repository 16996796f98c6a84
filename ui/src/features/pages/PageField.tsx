// Choosing among status pages. With only one page there is no choice, and nothing is shown.
import { type ReactNode, useState } from "react";
import type { Page } from "../../api/types";
import { SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { usePages } from "./api";

const chosenOrDefault = (pages: Page[], id: string) =>
  (pages.find((page) => page.id === id) ?? pages.find((page) => page.is_default))?.id ?? "";

/** An empty value stands for the default page. */
export function PageField(binding: Binding<string>) {
  const pages = usePages().data ?? [];
  if (pages.length < 2) return binding.error && <p className="field-error">{binding.error}</p>;
  const options = Object.fromEntries(pages.map(({ id, title }) => [id, title]));
  return (
    <SelectField
      label="Status page"
      options={options}
      {...binding}
      value={chosenOrDefault(pages, binding.value)}
    />
  );
}

export function usePageChoice() {
  const query = usePages();
  const [chosen, choose] = useState("");
  return { query, choose, pageId: chosenOrDefault(query.data ?? [], chosen) };
}

interface FilterProps {
  choice: ReturnType<typeof usePageChoice>;
  children(pageId: string): ReactNode;
}

/** Narrows a screen to one page. */
export function PageFilter({ choice: { query, pageId, choose }, children }: FilterProps) {
  return (
    <Loaded query={query}>
      {(pages) => (
        <>
          {pages.length > 1 && (
            <div className="filter">
              <PageField name="page" value={pageId} onChange={choose} />
            </div>
          )}
          {children(pageId)}
        </>
      )}
    </Loaded>
  );
}
