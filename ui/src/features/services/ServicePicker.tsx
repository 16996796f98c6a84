// Picks any number of services.
import "./services.css";
import { Checkbox } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { usePages } from "../pages/api";
import { useServices } from "./api";

interface Props extends Binding<string[]> {
  label: string;
  hint?: string;
  /** Offers only the services that this page shows, and those already chosen. */
  pageId?: string;
  /** A service that is not offered. */
  exceptId?: string;
}

export function ServicePicker({
  label,
  hint,
  pageId,
  exceptId,
  name,
  value,
  onChange,
  error,
}: Props) {
  const query = useServices();
  const pages = usePages().data ?? [];
  const pageTitle = (id: string) =>
    !pageId && pages.length > 1 && pages.find((page) => page.id === id)?.title;
  const toggle = (id: string, on: boolean) =>
    onChange(on ? [...value, id] : value.filter((other) => other !== id));
  const offered = query.data?.filter(
    ({ id, status_page_id, is_visible }) =>
      id !== exceptId &&
      (!pageId || value.includes(id) || (status_page_id === pageId && is_visible)),
  );

  return (
    <fieldset>
      <legend>{label}</legend>
      <Loaded query={{ data: offered, error: query.error, refetch: query.refetch }}>
        {(services) => (
          <div className="service-picker">
            {services.length === 0 && <p className="muted">There are no services yet.</p>}
            {services.map((service) => (
              <Checkbox
                key={service.id}
                label={service.name}
                hint={pageTitle(service.status_page_id)}
                name={name}
                value={value.includes(service.id)}
                onChange={(on) => toggle(service.id, on)}
              />
            ))}
          </div>
        )}
      </Loaded>
      {error ? (
        <p className="field-error" role="alert">
          {error}
        </p>
      ) : (
        hint && <p className="hint">{hint}</p>
      )}
    </fieldset>
  );
}
