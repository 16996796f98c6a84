// The errors that screens show: the server's problems, and input refused before it is sent.
import type { Problem } from "./types";

export interface FieldError {
  field: string;
  message: string;
}

export class ApiError extends Error {
  constructor(
    /** Zero when there was no reply. */
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly fields: FieldError[] = [],
    /** With the code `plan_limit`: the lowest plan that lifts it, if any does. */
    readonly requiredPlan: string | null = null,
  ) {
    super(detail);
  }

  /** Whether the same request might succeed later. */
  get isTemporary() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** A proxy in front of the server may answer with something that is not a problem document. */
export function fromProblem(status: number, body: unknown) {
  const problem = (body ?? {}) as Partial<Problem>;
  const detail = problem.detail ?? `The server answered ${status}. Try again in a moment.`;
  return new ApiError(
    status,
    problem.code ?? "unexpected",
    detail,
    problem.errors,
    problem.required_plan,
  );
}

/** Refuses one field the way the server would, so that forms have one kind of error to show. */
export function invalid(field: string, message: string) {
  return new ApiError(422, "validation_failed", message, [{ field, message }]);
}

export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);
