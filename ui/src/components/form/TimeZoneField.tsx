// Picks an IANA time zone.
import { SelectField } from "./fields";
import type { Binding } from "./useForm";

const ZONES = ["UTC", ...Intl.supportedValuesOf("timeZone")];

export function TimeZoneField(props: Binding<string> & { hint: string }) {
  // The saved zone may go by a name that this browser does not list.
  const options = [...ZONES, props.value].map((zone) => [zone, zone.replaceAll("_", " ")]);
  return <SelectField label="Time zone" options={Object.fromEntries(options)} {...props} />;
}
