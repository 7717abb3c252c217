/** How a driver is offered to the config. A new one is a folder, and a line in meters.ts, analyzers.ts or switches.ts. */
import type { z } from "zod";
import type { Clock } from "../src/base/clock.js";
import type { Problem } from "../src/base/schema.js";
import type { Tap, Trace } from "./contract.js";
import type { Link } from "./links/link.js";

export interface DriverContext {
  clock: Clock;
  /** Aborts when the daemon stops or reloads. A driver that owns a socket or timer lets go of it then. */
  signal: AbortSignal;
  /** The link that the device's `link` key names. Other devices may share it. */
  link(): Link;
  /** Reads a saved trace in any format that `check` takes. `trace` picks the file's Nth. */
  readTrace?(bytes: Uint8Array, options: { name: string; trace?: number }): Trace | Promise<Trace>;
  /** Asks a meter for each reading's `raw`, which costs time that only commissioning needs to spend. */
  wantsRaw?: boolean;
  /** For a driver that opens its own connection. A link has a tap of its own. */
  tap?: Tap;
}

/** Of an analyzer that takes one slow reading a point, and so is swept lightly and then only where in doubt. */
export interface Pace {
  lightSweeps: number;
  /** A narrower span than this many steps would change its RBW. */
  leastSteps: number;
}

export interface Driver<Device, Options extends z.ZodObject = z.ZodObject> {
  /** Its own config keys, as a `section`. The core adds `driver`, `link`, `every` and `staleAfter`. */
  options: Options;
  /** False where the driver opens its own connection, or none. */
  usesLink: boolean;
  /** The poll period where the config gives none. */
  everyMs?: number;
  /** An analyzer that cannot be tuned or hurried: `sweep` waits for the next trace, however long that takes. */
  passive?: boolean;
  pace?: Pace;
  /** How many ports a switch has, where they are numbered from 1. */
  ports?(options: z.output<Options>): number;
  /** A meter's reading names, so that a limit on any other is caught in the config. */
  readings?(options: z.output<Options>): string[];
  /** What its keys allow, but the engineer probably did not mean. */
  warnings?(options: z.output<Options>): Problem[];
  /** Loads heavy libraries, and touches no device: a missing one fails its polls instead. */
  create(options: z.output<Options>, context: DriverContext): Device | Promise<Device>;
}

/** Lets `create` see the types of the driver's own options. */
export function defineDriver<Device, Options extends z.ZodObject>(driver: Driver<Device, Options>): Driver<Device> {
  return driver;
}
