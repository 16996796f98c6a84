// What an assertion can look at and how it can compare, in words.
import type { Assertion } from "../../api/types";

export type Source = Assertion["source"];
export type Comparison = Assertion["comparison"];

export const COMPARISONS: Record<Comparison, string> = {
  equals: "equals",
  not_equals: "does not equal",
  contains: "contains",
  not_contains: "does not contain",
  matches: "matches regex",
  not_matches: "does not match regex",
  less_than: "is less than",
  at_most: "is at most",
  greater_than: "is greater than",
  at_least: "is at least",
  exists: "exists",
  not_exists: "does not exist",
};

const ALL = Object.keys(COMPARISONS) as [Comparison, ...Comparison[]];

interface SourceLook {
  label: string;
  /** The first is the usual one. */
  comparisons: [Comparison, ...Comparison[]];
  property?: { label: string; example: string };
}

export const SOURCES: Record<Source, SourceLook> = {
  json: {
    label: "JSON",
    comparisons: ALL,
    property: { label: "path", example: "$.items[0].state" },
  },
  body: {
    label: "Body",
    comparisons: ["contains", "not_contains", "equals", "not_equals", "matches", "not_matches"],
  },
  header: {
    label: "Header",
    comparisons: ALL,
    property: { label: "header", example: "Content-Type" },
  },
  response_time: { label: "Response time", comparisons: ["less_than"] },
};

export const takesValue = (comparison: Comparison) => !comparison.endsWith("exists");

export function describeAssertion({ source, property, comparison, value }: Assertion) {
  const operand = source === "response_time" ? `${value} ms` : `“${value ?? ""}”`;
  const subject = property || SOURCES[source].label;
  return `${subject} ${COMPARISONS[comparison]}${takesValue(comparison) ? ` ${operand}` : ""}`;
}
