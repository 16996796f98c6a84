// Picks one of the roles that the person may give.
import type { Role } from "../../api/types";
import { SelectField } from "../../components/form/fields";
import type { Binding } from "../../components/form/useForm";
import { useOrganization } from "../organizations/context";
import { ROLES, rolesUpTo } from "./roles";

export function RoleField(binding: Binding<Role>) {
  const options = rolesUpTo(useOrganization().role).map((role) => [role, ROLES[role].label]);
  return (
    <SelectField
      label="Role"
      hint={ROLES[binding.value].description}
      options={Object.fromEntries(options)}
      {...binding}
    />
  );
}
