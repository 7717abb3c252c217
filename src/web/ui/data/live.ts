/** The page's one stream from the daemon. It notices silence as well as errors, and reconnects for ever. */
import type { AlarmEvent, SiteStatus, StreamMessages } from "../../api/contract.js";
import { applyDelta } from "../../api/delta.js";
import { HEARTBEAT_MS } from "../../api/limits.js";
import { call, session } from "./api.js";
import { Store } from "./store.js";

const SILENCE_MS = 2 * HEARTBEAT_MS;
const RETRY_MS = 1500;

export interface Live {
  status?: SiteStatus;
  /** When that status came, by this browser's wall clock, which unlike its monotonic one runs during sleep. */
  receivedMs: number;
  lost: boolean;
}

export const live = new Store<Live>({ receivedMs: Date.now(), lost: false });
/** Rises each time that contact is regained: whatever was loaded before may be out of date. */
export const connections = new Store(0);
export const lastEvent = new Store<AlarmEvent | undefined>(undefined);
export const lastSweep = new Store<StreamMessages["sweep"] | undefined>(undefined);
/** The transmitter whose sweeps are wanted. Sweeps are large, and a site's link may be paid for by the byte. */
export const sweepsOf = new Store<string | undefined>(undefined);

let source: EventSource | undefined;
let retry: ReturnType<typeof setTimeout> | undefined;
let heardMs = Date.now();

function close(): void {
  clearTimeout(retry);
  source?.close();
  source = undefined;
}

function lose(): void {
  close();
  live.set({ ...live.value, lost: true });
  retry = setTimeout(greet, RETRY_MS);
}

/** A stream cannot say why it failed, so the session is asked for first: a restart may have ended the login. */
function greet(): void {
  call("GET session", {}).then((reply) => session.set(reply), lose);
}

function accept(status: SiteStatus): void {
  const { status: before, lost } = live.value;
  // The daemon was upgraded, and this page with it.
  if (before && before.version !== status.version) location.reload();
  live.set({ status, receivedMs: Date.now(), lost: false });
  if (lost) connections.set(connections.value + 1);
}

function open(): void {
  close();
  if (!session.value?.role) return live.set({ receivedMs: Date.now(), lost: false });
  const query = new URLSearchParams({ deltas: "true", ...(sweepsOf.value && { sweeps: sweepsOf.value }) });
  const opened = (source = new EventSource(`api/v1/stream?${query.toString()}`));
  heardMs = Date.now();
  const on = <K extends keyof StreamMessages>(name: K, handle: (message: StreamMessages[K]) => void): void =>
    opened.addEventListener(name, ({ data }: MessageEvent<string>) => {
      heardMs = Date.now();
      handle(JSON.parse(data) as StreamMessages[K]);
    });
  on("status", accept);
  on("delta", (delta) => live.value.status && accept(applyDelta(live.value.status, delta)));
  on("alarm", (event) => lastEvent.set(event));
  on("sweep", (sweep) => lastSweep.set(sweep));
  on("heartbeat", () => undefined);
  opened.addEventListener("error", lose);
}

export function stayConnected(): void {
  session.watch(open);
  sweepsOf.watch(open);
  const listen = (): void => {
    if (source && Math.abs(Date.now() - heardMs) > SILENCE_MS) lose();
  };
  setInterval(listen, 1000);
  // A phone that wakes must not show its old page as live, even for a second.
  document.addEventListener("visibilitychange", listen);
  greet();
}
