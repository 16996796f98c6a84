// What "tonight" means, on the reader's clocks.

const EVENING = 18;
const MORNING = 9;
/** Before this hour, tonight is the night that is under way. */
const DAWN = 6;

export function tonight(now: number) {
  const date = new Date(now);
  const day = date.getDate() - (date.getHours() < DAWN ? 1 : 0);
  const at = (day: number, hour: number) =>
    new Date(date.getFullYear(), date.getMonth(), day, hour).getTime();
  return { from: at(day, EVENING), to: at(day + 1, MORNING) };
}
