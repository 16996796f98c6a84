// Moves the server's field errors to the controls that they are about.
import { ApiError, type FieldError } from "../../../api/errors";

function place({ field, message }: FieldError): FieldError {
  if (field === "accepted_statuses") return { field: "expected_status", message };
  const [, number, rest = ""] = /^Assertion (\d+): (.*)/s.exec(message) ?? [];
  if (field !== "assertions" || !number) return { field, message };
  return {
    field: `assertions[${Number(number) - 1}].value`,
    message: rest.charAt(0).toUpperCase() + rest.slice(1),
  };
}

export function placeRefusal(error: unknown): never {
  if (!(error instanceof ApiError)) throw error;
  const { status, code, message, fields, requiredPlan } = error;
  throw new ApiError(status, code, message, fields.map(place), requiredPlan);
}
