/** A serial server such as ser2net may greet each connection with a banner, which is no reply of the device behind it. */
import { type Clock, pause } from "../../src/base/clock.js";
import type { Link } from "./link.js";
import type { Wire } from "./wire.js";

const SHORTEST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 400;

/** The connection that was last waited on, and how long after connecting a greeting has come, at the latest. */
const greetings = new WeakMap<Link, { wire: Wire; afterMs: number }>();

/** Drops what a new connection brings unasked. The first is given longest, and shows what later ones need. */
export async function passGreeting(link: Link, wire: Wire, clock: Clock): Promise<void> {
  const known = greetings.get(link);
  if (link.kind !== "tcp" || known?.wire === wire) return;
  const waitMs = Math.min(SHORTEST_WAIT_MS + 2 * (known?.afterMs ?? Infinity), LONGEST_WAIT_MS);
  // It starts on its way a round trip later than the connection seems made.
  await pause(clock, wire.openedMs + 2 * wire.connectMs + waitMs - clock.monoMs());
  // After a stall, timers run before waiting input is read.
  await new Promise(setImmediate);
  greetings.set(link, { wire, afterMs: Math.max(known?.afterMs ?? 0, wire.heardMs - wire.openedMs) });
  wire.discard();
}
