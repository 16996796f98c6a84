// Works out the body of a PATCH.

/** Only what was edited, so that saving never undoes a teammate's change to another field. */
export function changes<T extends object>(before: T, after: T): Partial<T> {
  const differs = ([key, value]: [string, unknown]) =>
    JSON.stringify(value) !== JSON.stringify(before[key as keyof T]);
  return Object.fromEntries(Object.entries(after).filter(differs)) as Partial<T>;
}
