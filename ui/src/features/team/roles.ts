// The roles, from the lowest to the highest.
import type { Role } from "../../api/types";

export const ROLES: Record<Role, { label: string; noun: string; description: string }> = {
  member: {
    label: "Member",
    noun: "a member",
    description: "Members see everything that is monitored, and handle incidents.",
  },
  admin: {
    label: "Admin",
    noun: "an admin",
    description: "Admins handle incidents, configure everything and manage the team.",
  },
  owner: {
    label: "Owner",
    noun: "an owner",
    description: "Owners do all that admins do, and can transfer or delete the organization.",
  },
};

const ORDER = Object.keys(ROLES) as Role[];

/** Nobody gives or takes a role above their own. */
export const rolesUpTo = (role: Role) => ORDER.slice(0, ORDER.indexOf(role) + 1);
