/** Looks into config data before it is parsed, so that one error does not hide the next. */

export type Raw = Record<string, unknown>;

export function isRaw(value: unknown): value is Raw {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The sections under a key, leaving out whatever is not one. */
export function sectionsOf(parent: unknown, key: string): [name: string, section: Raw][] {
  const entries = isRaw(parent) && isRaw(parent[key]) ? Object.entries(parent[key]) : [];
  return entries.filter((entry): entry is [string, Raw] => isRaw(entry[1]));
}

/** Every meter and analyzer, with its path. */
export function devicesOf(data: unknown): [path: string[], device: Raw][] {
  return sectionsOf(data, "transmitters").flatMap(([id, transmitter]) => {
    const devices = sectionsOf(transmitter, "meters").map(([name, meter]): [string[], Raw] => [
      ["transmitters", id, "meters", name],
      meter,
    ]);
    if (isRaw(transmitter.analyzer)) devices.push([["transmitters", id, "analyzer"], transmitter.analyzer]);
    return devices;
  });
}
