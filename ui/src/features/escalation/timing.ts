// When each step of a policy is reached, in minutes from the first page, if nobody answers.

/** A skipped step has no time and adds no wait. `round` is how long one pass over the steps takes. */
export function timing(steps: { delay: number; skipped: boolean }[], repeats: number) {
  let round = 0;
  const starts = steps.map(({ delay, skipped }) => {
    if (skipped) return null;
    round += delay;
    return round - delay;
  });
  return { starts, round, owners: round * (repeats + 1) };
}
