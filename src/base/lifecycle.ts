/** How a daemon's parts start and stop together. */
import { type Clock, settlesWithin } from "./clock.js";

const STOP_LIMIT_MS = 1200;

/** Something that runs until the daemon stops. Stopping takes under a second, whatever is in flight. */
export interface Part {
  stop(how?: Stopping): void | Promise<void>;
}

export interface Stopping {
  /** It starts again at once, so others need not be told that it has gone. */
  restarting?: boolean;
  /** The config that it starts again with, where that is known. */
  next?: object;
}

/** A daemon, of a site or of a fleet. */
export interface Running {
  url: string;
  isProgressing(): boolean;
  stop(how?: Stopping): Promise<void>;
}

/**
 * `wire` lists each part as it starts it. They stop together, also if `wire` fails part way, and `close` comes last
 * whether or not they stopped in time.
 */
export async function runParts<Wired extends object>(
  clock: Clock,
  close: () => void,
  wire: (parts: Part[]) => Promise<Wired>,
): Promise<Wired & Pick<Running, "stop">> {
  const parts: Part[] = [];
  const stop = async (how?: Stopping): Promise<void> => {
    const stopping = parts.splice(0).map(async (part) => part.stop(how));
    await settlesWithin(clock, STOP_LIMIT_MS, Promise.allSettled(stopping));
    close();
  };
  try {
    return { ...(await wire(parts)), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
