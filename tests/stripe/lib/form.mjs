// Parses Stripe's bracketed form encoding and checks parameters against a schema.
import { invalid } from "./errors.mjs";

/** `a[0][b]=1&c[]=2` becomes `{a: [{b: "1"}], c: ["2"]}`. */
export function parseForm(encoded) {
  const root = Object.create(null);
  for (const [name, value] of new URLSearchParams(encoded)) {
    const keys = name.split("[").map((key) => key.replace(/]$/, ""));
    let node = root;
    for (const [depth, written] of keys.entries()) {
      if (typeof node !== "object") throw invalid(`Invalid object: ${name}`, name);
      const key = written || Object.keys(node).length;
      if (depth === keys.length - 1) node[key] = value;
      else node[key] ??= Object.create(null);
      node = node[key];
    }
  }
  return Object.fromEntries(Object.entries(root).map(([key, value]) => [key, withArrays(value)]));
}

function withArrays(node) {
  if (typeof node !== "object") return node;
  const entries = Object.entries(node).map(([key, value]) => [key, withArrays(value)]);
  const indexed = entries.every(([key], index) => key === String(index));
  return indexed ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/**
 * Returns `value` converted by `schema`: a function for a leaf, `[schema]` for a list, or an
 * object of schemas. Parameters that the schema does not name are refused.
 */
export function check(schema, value, name = "") {
  if (typeof schema === "function") return schema(value, name);
  if (Array.isArray(schema)) {
    if (!Array.isArray(value)) throw invalid("Invalid array", name);
    return value.map((item, index) => check(schema[0], item, `${name}[${index}]`));
  }
  if (typeof value !== "object" || value === null) throw invalid("Invalid object", name);
  const nameOf = (key) => (name ? `${name}[${key}]` : key);
  const checked = {};
  for (const [key, item] of Object.entries(value)) {
    const param = nameOf(key);
    if (!Object.hasOwn(schema, key)) {
      throw invalid(`Received unknown parameter: ${param}`, param, "parameter_unknown");
    }
    checked[key] = check(schema[key], item, param);
  }
  for (const [key, field] of Object.entries(schema)) {
    if (field.required && !(key in checked)) {
      throw invalid(`Missing required param: ${nameOf(key)}.`, nameOf(key), "parameter_missing");
    }
  }
  return checked;
}

export const required = (schema) =>
  Object.assign((value, name) => check(schema, value, name), { required: true });

/** An empty string asks to unset the field, and becomes null. */
export const clearable = (schema) => (value, name) =>
  value === "" ? null : check(schema, value, name);

export const textUpTo = (limit) => (value, name) => {
  if (typeof value !== "string") throw invalid(`Invalid string: ${name}`, name);
  if (value === "") {
    throw invalid(`'${name}' cannot be unset.`, name, "parameter_invalid_empty");
  }
  if (value.length > limit) {
    throw invalid(`Invalid string: ${name} must be at most ${limit} characters`, name);
  }
  return value;
};

export const text = textUpTo(5000);

export function integer(value, name) {
  if (/^\d+$/.test(value)) return Number(value);
  throw invalid(`Invalid integer: ${value}`, name, "parameter_invalid_integer");
}

export const between = (least, most) => (value, name) => {
  const number = integer(value, name);
  if (number >= least && number <= most) return number;
  throw invalid(`Invalid ${name}: must be between ${least} and ${most}`, name);
};

export function boolean(value, name) {
  if (["true", "false"].includes(String(value))) return String(value) === "true";
  throw invalid(`Invalid boolean: ${value}`, name);
}

export const oneOf =
  (...choices) =>
  (value, name) => {
    if (choices.includes(value)) return value;
    throw invalid(`Invalid ${name}: must be one of ${choices.join(", ")}`, name);
  };

export function url(value, name) {
  if (URL.canParse(text(value, name))) return value;
  throw invalid("Not a valid URL", name, "url_invalid");
}

export function email(value, name) {
  if (/^[^@\s]+@[^@\s]+$/.test(text(value, name))) return value;
  throw invalid(`Invalid email address: ${value}`, name, "email_invalid");
}

export const metadata = clearable((value, name) => {
  if (typeof value !== "object") throw invalid("Invalid object", name);
  const entry = clearable(textUpTo(500));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, entry(item, `${name}[${key}]`)]),
  );
});

/** Applies checked `metadata`: null clears every key, and a null value clears its own. */
export function mergeMetadata(current, changes) {
  if (changes === null) return {};
  const entries = Object.entries({ ...current, ...changes });
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}
