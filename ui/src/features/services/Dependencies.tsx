// Picks the services that one depends on, and says so when some of them have been deleted.
import type { Binding } from "../../components/form/useForm";
import { count } from "../../format/numbers";
import { useServices } from "./api";
import { ServicePicker } from "./ServicePicker";
import { useKnownServices } from "./useKnownServices";

export function Dependencies({ serviceId, ...field }: Binding<string[]> & { serviceId?: string }) {
  const { existing } = useKnownServices();
  const hasOthers = useServices().data?.some(({ id }) => id !== serviceId);
  const gone = field.value.length - existing(field.value).length;
  if (!hasOthers) return null;
  const note = gone > 0 ? ` It also names ${count(gone, "deleted service")}, to no effect.` : "";
  return (
    <ServicePicker
      label="Depends on"
      hint={`While one of these is down, nobody is paged for this service's own failures.${note}`}
      exceptId={serviceId}
      {...field}
      onChange={(ids) => field.onChange(existing(ids))}
    />
  );
}
