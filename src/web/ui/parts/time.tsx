import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { timeParts } from "./zones.js";

/** The zone that times are shown in: the site's, or without one the browser's. */
export const Zone = createContext<string | undefined>(undefined);

/** Today's date is left out, unless `dated`. */
export function Time({ at, dated }: { at: string | number; dated?: boolean }): VNode {
  const shownIn = useContext(Zone);
  const { date, clock, zone } = timeParts(at, shownIn);
  const day = dated || date !== timeParts(Date.now(), shownIn).date ? `${date} ` : "";
  return <time dateTime={new Date(at).toISOString()}>{`${day}${clock} ${zone}`}</time>;
}
