/** The API as its clients see it. Import only types from here. docs/integration.md describes each route. */
import type { z } from "zod";
import type { AlarmView, HoldView } from "../../alarms/schema.js";
import type { AlarmEvent } from "../../alarms/types.js";
import type { CaptureFacts, Findings } from "../../iq/figures.js";
import type { DeadlinesStatus } from "../../measurements/deadlines/status.js";
import type { SiteStatus } from "../../monitor/status-schema.js";
import type { TestResult } from "../../outputs/notify/test-page.js";
import type { LiveProof } from "../../report/contract.js";
import type { Plot } from "../../spectrum/plot.js";
import type { Delta } from "./delta.js";
import type * as requests from "./requests.js";

export type { AlarmEvent } from "../../alarms/types.js";
export type { AlarmView, HoldView } from "../../alarms/schema.js";
export type { DeviceStatus, ReadingStatus, SiteStatus, TransmitterStatus } from "../../monitor/status-schema.js";
export type { Line, Plot } from "../../spectrum/plot.js";

export type Role = "viewer" | "operator";

/** The body of every reply that is not a success. */
export interface ApiError {
  error: string;
  /** From `check`, when it needs a channel: those that the file holds. */
  candidates?: readonly number[];
}

export interface Session {
  /** Users are configured. Without them, everyone is an operator and may give any name. */
  loginRequired: boolean;
  user: string | null;
  /** Null until logged in. */
  role: Role | null;
  demo: boolean;
}

export interface EventPage {
  events: (AlarmEvent & { hasEvidence: boolean })[];
  /** For the next page, pass this as `before` (or as `after`, if that was given). Null on the last. */
  next: number | null;
}

export interface TimedPlot extends Plot {
  transmitter: string;
  time: string;
}

export interface Reference extends TimedPlot {
  savedBy: string;
  note: string | null;
}

export interface Evidence {
  event: AlarmEvent | null;
  violation: TimedPlot;
  lastGood: TimedPlot | null;
  /** The analyzer's driver and link, and what the config asked of it. */
  settings: Record<string, unknown>;
  /** Around the time of the alarm. */
  readings: { name: string; unit: string; value: number | null; time: string }[];
}

export interface CheckedUpload extends Plot {
  format: string;
  /** The channel was taken from the trace. */
  channelChosen: boolean;
  /** Of a capture. */
  iq?: Findings & { capture: CaptureFacts };
}

/** The peak of each of some equal columns, in whole dB on the mask's scale. */
export interface WaterfallRow {
  time: string;
  verdict: Plot["assessment"]["verdict"];
  levelDb: (number | null)[];
}

export interface Waterfall {
  /** The outer edges of the first and last columns. */
  startHz: number;
  stopHz: number;
  /** Oldest first. */
  rows: WaterfallRow[];
}

export interface History {
  transmitter: string;
  stepMs: number;
  /** The start of each step. Every series has one value for each, null where nothing was measured. */
  timeMs: number[];
  series: { name: string; unit: string; min: (number | null)[]; mean: (number | null)[]; max: (number | null)[] }[];
  /** The alarms raised and cleared in that time, oldest first; the newest, if there are too many. */
  events: AlarmEvent[];
}

export interface Faults {
  faults: { name: string; label: string; on: boolean }[];
}

type In<K extends keyof typeof requests> = z.input<(typeof requests)[K]>;

/** Paths are under api/v1/, relative to the page, which may be behind a proxy under a sub-path. */
export interface Api {
  "GET session": { reply: Session };
  "POST login": { body: In<"login">; reply: Session };
  "POST logout": { reply: Session };
  "GET status": { reply: SiteStatus };
  "GET alarms": { query: In<"alarms">; reply: { alarms: AlarmView[] } };
  "POST alarms/:transmitter/:alarm/ack": { body: In<"action">; reply: { alarm: AlarmView } };
  "POST alarms/:transmitter/:alarm/shelve": { body: In<"hold">; reply: { alarm: AlarmView } };
  "POST alarms/:transmitter/:alarm/unshelve": { body: In<"action">; reply: { alarm: AlarmView } };
  "POST transmitters/:transmitter/maintenance": { body: In<"hold">; reply: { maintenance: HoldView | null } };
  "POST transmitters/:transmitter/maintenance/end": { body: In<"action">; reply: { maintenance: HoldView | null } };
  "POST transmitters/:transmitter/frequency": { body: In<"frequency">; reply: Pick<DeadlinesStatus, "frequency"> };
  "GET gaps": { reply: { notifiers: string[]; unseen: string[]; unpaged: string[] } };
  "POST notify/test": { body: In<"action">; reply: { results: TestResult[] } };
  "GET events": { query: In<"events">; reply: EventPage };
  "GET events.csv": { query: In<"eventsCsv">; reply: string };
  /** Takes the `seq` of an event with `hasEvidence`, or a mask alarm's `raisedSeq`. 404 where nothing was kept. */
  "GET events/:seq/evidence": { reply: Evidence };
  "GET transmitters/:transmitter/spectrum": { reply: { spectrum: TimedPlot | null } };
  "GET transmitters/:transmitter/waterfall": { reply: Waterfall };
  "GET transmitters/:transmitter/quality": { reply: { capture: (Findings & { time: string; stale: boolean }) | null } };
  "GET transmitters/:transmitter/reference": { reply: { reference: Reference | null } };
  /** Saves the latest sweep as the reference. */
  "POST transmitters/:transmitter/reference": { body: In<"action">; reply: { reference: Reference | null } };
  "POST transmitters/:transmitter/reference/remove": { reply: { reference: null } };
  "GET transmitters/:transmitter/history": { query: In<"history">; reply: History };
  "GET transmitters/:transmitter/history.csv": { query: In<"historyCsv">; reply: string };
  /** The body is the file itself, followed by any SigMF metadata, sample response and filter response, in that order. */
  "POST check": { query: In<"check">; reply: CheckedUpload };
  /** As `POST check`, but the reply is a proof of performance in HTML. */
  "POST check/proof": { query: In<"checkProof">; reply: string };
  /** 409 where there is no fresh sweep. */
  "GET transmitters/:transmitter/proof": { reply: string };
  "GET transmitters/:transmitter/proof.json": { reply: LiveProof };
  "GET report": { query: In<"report">; reply: string };
  "GET report.csv": { query: In<"reportCsv">; reply: string };
  /** Only on a fleet. */
  "POST sites/:site/forget": { body: In<"action">; reply: { forgotten: string } };
  "GET demo/faults": { reply: Faults };
  "POST demo/faults/:name": { body: In<"fault">; reply: Faults };
}

/** The server-sent events of `GET stream`, by name. */
export interface StreamMessages {
  /** On connecting; then, without `deltas`, at most once a second. */
  status: SiteStatus;
  /** With `deltas`: the change since the last status or delta. */
  delta: Delta;
  alarm: AlarmEvent;
  /** With `sweeps`: each new sweep. */
  sweep: { spectrum: TimedPlot; row: WaterfallRow };
  /** Every HEARTBEAT_MS. */
  heartbeat: { time: string };
}

/** The demo's simulated faults. */
export interface DemoControls {
  faults(): { name: string; label: string; on: boolean }[];
  set(name: string, on: boolean): void;
}
