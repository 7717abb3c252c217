/** Samples the multiplex at each poll, and holds no tuner or socket in between. */
import type { Cancel, Clock } from "../../src/base/clock.js";
import { DeviceError, type Meter, type Reading } from "../contract.js";
import { Multiplex } from "./multiplex.js";
import { readingsOf, valuesOf } from "./readings.js";
import { openHttp, openUdp, Refusal, type Sink } from "./sources.js";
import { tunerValues, usualStatusUrl } from "./tuner-status.js";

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

/** HDHomeRun's system busy, tuner in use and all tuners in use; and a 503 with no reason given. */
const BUSY_CODES = [803, 804, 805, 503];
/** The tuner works, and is telling us about the signal. */
const NOTHING_TO_WATCH = new Map([
  [807, "the tuner finds no stream that it can decode"],
  [811, "the tuner says that the programme is protected"],
]);

export class TransportStreamMeter implements Meter {
  private readonly url: URL;
  private readonly statusUrl: URL | undefined;
  private busySinceMs: number | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly signal: AbortSignal,
  ) {
    this.url = new URL(settings.url);
    this.statusUrl = settings.statusUrl === undefined ? usualStatusUrl(this.url) : new URL(settings.statusUrl);
  }

  async read(): Promise<Reading[]> {
    if (this.signal.aborted) throw stopped();
    const poll = new AbortController();
    const release = (): void => poll.abort();
    this.signal.addEventListener("abort", release);
    try {
      const multiplex = new Multiplex();
      const lasted = await this.sample(multiplex, poll.signal);
      this.busySinceMs = undefined;
      const values = valuesOf(multiplex, lasted);
      const tuner = this.statusUrl && (await tunerValues(this.statusUrl, this.url, this.clock, poll.signal));
      return readingsOf({ ...values, ...tuner });
    } catch (error) {
      if (error instanceof Refusal) return this.refused(error);
      throw error;
    } finally {
      this.signal.removeEventListener("abort", release);
      release();
    }
  }

  private refused(refusal: Refusal): Reading[] {
    const { code = 0 } = refusal;
    if (BUSY_CODES.includes(code)) {
      this.busySinceMs ??= this.clock.monoMs();
      if (this.clock.monoMs() - this.busySinceMs < LONGEST_BUSY_MS) return readingsOf({}, "the tuner is busy");
      throw new DeviceError("busy", `No tuner has been free for over an hour: ${refusal.message}`);
    }
    this.busySinceMs = undefined;
    const text = NOTHING_TO_WATCH.get(code);
    if (text === undefined) throw refusal;
    return readingsOf({ program_present: { value: 0, text } });
  }

  /** Fills the multiplex for the sample's time, from the first byte. Says whether the stream lasted through it. */
  private sample(multiplex: Multiplex, signal: AbortSignal): Promise<boolean> {
    const { clock, url, settings } = this;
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
      if (isHttp) openHttp(url, signal, sink);
      else openUdp(url, signal, sink, settings.interface);
    });
  }
}

function stopped(): DeviceError {
  return new DeviceError("closed", "The meter was stopped.");
}
