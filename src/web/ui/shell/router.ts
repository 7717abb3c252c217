import { Store } from "../data/store.js";

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

const read = (): string[] => location.hash.replace(/^#/, "").split("/").filter(Boolean).map(decode);

/** `#/alarms/k27ab/vswr` is `["alarms", "k27ab", "vswr"]`. */
export const route = new Store(read());
addEventListener("hashchange", () => route.set(read()));

export const href = (...parts: (string | number)[]): string => `#/${parts.map(encodeURIComponent).join("/")}`;
