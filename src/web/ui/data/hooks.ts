import { useEffect, useState } from "preact/hooks";
import type { Api } from "../../api/contract.js";
import { sentenceOf } from "./action.js";
import { call, Refusal, type Reply, type Request, urlOf } from "./api.js";
import { connections } from "./live.js";
import { useStore } from "./store.js";

export interface Loaded<T> {
  data?: T;
  error?: string;
  /** The daemon answered that it has no such thing. */
  absent?: boolean;
}

/**
 * Loads now, and again when `refresh` changes or contact returns. The old reply stays up during a refresh, but is
 * never shown for another `subject`, which by default is the address.
 */
export function useApi<R extends keyof Api>(
  route: R,
  request: Request<R>,
  refresh?: unknown,
  subject = urlOf(route, request),
): Loaded<Reply<R>> {
  const [state, setState] = useState<Loaded<Reply<R>> & { subject?: string }>({});
  useEffect(() => {
    let wanted = true;
    call(route, request).then(
      (data) => wanted && setState({ subject, data }),
      (error: unknown) =>
        wanted &&
        setState({ subject, error: sentenceOf(error), absent: error instanceof Refusal && error.status === 404 }),
    );
    return () => (wanted = false);
  }, [subject, refresh, useStore(connections)]);
  return state.subject === subject ? state : {};
}

/** A count that rises every `everyMs`. */
export function useTick(everyMs: number): number {
  const [tick, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((count) => count + 1), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return tick;
}
