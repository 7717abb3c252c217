/** Samples the multiplex at each poll, and holds no tuner or socket in between. */
import type { Cancel, Clock } from "../../src/base/clock.js";
import { DeviceError, type Meter, type Reading, type Tap } from "../contract.js";
import { Multiplex } from "./multiplex.js";
import { readingsOf, valuesOf } from "./readings.js";
import { openHttp, openUdp, Refusal, type Sink } from "./sources.js";
import { hasFreeTuner, tunerValues, usualStatusUrl } from "./tuner-status.js";

export interface Settings {
  url: string;
  /** In milliseconds. */
  sample: number;
  statusUrl?: string;
  interface?: string;
}

/** An HDHomeRun can take ten seconds to say that it finds no signal. */
const HTTP_START_MS = 15_000;
/** Busy for longer than this, the tuner is as good as lost: nobody is watching the programme. */
const LONGEST_BUSY_MS = 3600e3;

/** HDHomeRun's system busy, tuner in use and all tuners in use. */
const BUSY_CODES = [803, 804, 805];
/** With no reason given, it may be busy, or may have looked for the programme for five seconds and found none. */
const UNEXPLAINED = { code: 503, searchMs: 3000, longestMs: 300e3 };
/** The tuner works, and is telling us about the signal. */
const NOTHING_TO_WATCH = new Map([
  [807, "the tuner finds no stream that it can decode"],
  [811, "the tuner says that the programme is protected"],
]);

export class TransportStreamMeter implements Meter {
  private readonly url: URL;
  private readonly statusUrl: URL | undefined;
  private busySinceMs: number | undefined;
  private unexplainedSinceMs: number | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly signal: AbortSignal,
    private readonly tap?: Tap,
  ) {
    this.url = new URL(settings.url);
    this.statusUrl = settings.statusUrl === undefined ? usualStatusUrl(this.url) : new URL(settings.statusUrl);
  }

  async read(): Promise<Reading[]> {
    if (this.signal.aborted) throw stopped();
    const poll = new AbortController();
    const release = (): void => poll.abort();
    this.signal.addEventListener("abort", release);
    const askedMs = this.clock.monoMs();
    try {
      const multiplex = new Multiplex();
      const lasted = await this.sample(multiplex, poll.signal);
      this.busySinceMs = this.unexplainedSinceMs = undefined;
      const values = valuesOf(multiplex, lasted);
      const tuner = this.statusUrl && (await tunerValues(this.statusUrl, this.url, this.clock, poll.signal));
      return readingsOf({ ...values, ...tuner });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.tap?.("refused", Buffer.from(error.head));
      if (error.code === UNEXPLAINED.code) return await this.unexplained(error, askedMs, poll.signal);
      this.unexplainedSinceMs = undefined;
      return this.refused(error);
    } finally {
      this.signal.removeEventListener("abort", release);
      release();
    }
  }

  private busy(refusal: Refusal): Reading[] {
    this.busySinceMs ??= this.clock.monoMs();
    if (this.clock.monoMs() - this.busySinceMs < LONGEST_BUSY_MS) return readingsOf({}, "the tuner is busy");
    throw new DeviceError("busy", `No tuner has been free for over an hour: ${refusal.message}`);
  }

  private async unexplained(refusal: Refusal, askedMs: number, signal: AbortSignal): Promise<Reading[]> {
    const { clock, statusUrl } = this;
    const searched = clock.monoMs() - askedMs >= UNEXPLAINED.searchMs;
    const isFree = statusUrl && (await hasFreeTuner(statusUrl, this.url, clock, signal));
    const sinceMs = this.unexplainedSinceMs;
    this.unexplainedSinceMs = isFree === false ? undefined : (sinceMs ?? askedMs);
    const lasts = sinceMs !== undefined && (searched || askedMs - sinceMs >= UNEXPLAINED.longestMs);
    if (isFree === false || !lasts) return this.busy(refusal);
    if (isFree && searched) {
      return readingsOf({ program_present: { value: 0, text: "a tuner is free, and finds no programme" } });
    }
    const meaning = "It keeps giving no reason: there may be no programme on the air, or no free tuner.";
    throw new DeviceError("refused", `${refusal.message} ${meaning}`);
  }

  private refused(refusal: Refusal): Reading[] {
    const { code = 0 } = refusal;
    if (BUSY_CODES.includes(code)) return this.busy(refusal);
    this.busySinceMs = undefined;
    const text = NOTHING_TO_WATCH.get(code);
    if (text === undefined) throw refusal;
    return readingsOf({ program_present: { value: 0, text } });
  }

  /** Fills the multiplex for the sample's time, from the first byte. Says whether the stream lasted through it. */
  private sample(multiplex: Multiplex, signal: AbortSignal): Promise<boolean> {
    const { clock, url, settings, tap } = this;
    const isHttp = url.protocol.startsWith("http");
    return new Promise((resolve, reject) => {
      let [firstMs, lastMs] = [NaN, NaN];
      let ended = false;
      const sink: Sink = {
        data(chunk) {
          if (ended || chunk.length === 0) return;
          lastMs = clock.monoMs();
          if (multiplex.bytes === 0) {
            firstMs = lastMs;
            cancel();
            cancel = clock.after(settings.sample, () => sink.end());
          }
          tap?.("received", chunk);
          multiplex.push(chunk);
        },
        end(error) {
          ended = true;
          cancel();
          // Silence says nothing of the transmitter: the receiver or the network may be what has failed.
          if (multiplex.bytes === 0) reject(error ?? new DeviceError("timeout", `No stream came from ${url.host}.`));
          else resolve(lastMs - firstMs >= settings.sample / 2);
        },
      };
      let cancel: Cancel = clock.after(isHttp ? HTTP_START_MS : settings.sample, () => sink.end());
      signal.addEventListener("abort", () => {
        cancel();
        reject(stopped());
      });
      tap?.("opened");
      if (isHttp) openHttp(url, signal, sink);
      else openUdp(url, signal, sink, settings.interface);
    });
  }
}

function stopped(): DeviceError {
  return new DeviceError("closed", "The meter was stopped.");
}
