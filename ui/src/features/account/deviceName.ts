// A User-Agent header as a person would name the device.

/** Browsers claim to be each other, so the first match counts. */
const PROGRAMS = {
  "Belfry desktop app": /belfry/i,
  Edge: /Edg\w*\//,
  Opera: /OPR\//,
  Firefox: /Firefox\/|FxiOS/,
  Chrome: /Chrome\/|CriOS/,
  Safari: /Safari\//,
};
const SYSTEMS = {
  Android: /android/i,
  iOS: /iPhone|iPad/,
  ChromeOS: /CrOS/,
  Windows: /windows/i,
  macOS: /mac ?os/i,
  Linux: /linux/i,
};

export function deviceName(userAgent: string) {
  const first = (table: Record<string, RegExp>) =>
    Object.entries(table).find(([, pattern]) => pattern.test(userAgent))?.[0];
  const [program, system] = [first(PROGRAMS), first(SYSTEMS)];
  if (!program) return userAgent || "Unknown device";
  return system ? `${program} on ${system}` : program;
}
