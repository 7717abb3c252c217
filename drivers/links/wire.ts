import { type Clock, pause } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import type { Port } from "./port.js";

/** Looks at what has come so far. Gives undefined for "not yet", and may throw a DeviceError. Copy what you keep. */
export type Parser<T> = (received: Buffer) => { value: T; usedBytes: number } | undefined;

export interface ReadLimits {
  /** The link's `timeout` by default. */
  timeoutMs?: number;
  /** 64 kB by default. More than this without an answer from the parser ends the connection. */
  maxBytes?: number;
  /** Silence is a normal outcome here, so it does not count towards reopening the link. */
  mayBeSilent?: boolean;
}

export interface WireSettings {
  where: string;
  timeoutMs: number;
  clock: Clock;
}

/** How long, in timeouts, a reply that was given up on may still come. */
export const QUARANTINE_TIMEOUTS = 5.5;
const DEFAULT_MAX_BYTES = 1 << 16;
/** A half-open socket and a wedged adapter both look like this many requests with no byte back. */
const SILENCES_BEFORE_RESET = 3;
const NOTHING = Buffer.alloc(0);

/** One connection's bytes. A reconnection makes a new Wire, so drivers can key what they learned on it. */
export class Wire {
  /** When the last byte came, on the monotonic clock. */
  heardMs = -Infinity;
  /** When the connection was made, and how long that took. */
  openedMs: number;
  connectMs = 0;
  /** Why the connection ended, once it has. */
  ended: DeviceError | undefined;
  /** Settles when the port has been let go. */
  closed = Promise.resolve();
  private port: Port | undefined;
  private buffer = NOTHING;
  private start = 0;
  private end = 0;
  private maxBytes = DEFAULT_MAX_BYTES;
  private silences = 0;
  private wake: (() => void) | undefined;

  constructor(private readonly settings: WireSettings) {
    this.openedMs = settings.clock.monoMs();
  }

  attach(port: Port): void {
    this.port = port;
    this.connectMs = this.settings.clock.monoMs() - this.openedMs;
    this.openedMs += this.connectMs;
    if (this.ended) this.closed = port.close();
  }

  receive(bytes: Buffer): void {
    if (this.ended) return;
    this.heardMs = this.settings.clock.monoMs();
    this.silences = 0;
    // Nobody asked for these, and a chatty device must not fill memory.
    if (!this.wake && this.end - this.start > this.maxBytes) this.start = this.end;
    if (this.end + bytes.length > this.buffer.length) {
      const kept = this.buffer.subarray(this.start, this.end);
      this.buffer = Buffer.allocUnsafe(Math.max(512, 2 * (kept.length + bytes.length)));
      [this.start, this.end] = [0, kept.copy(this.buffer)];
    }
    this.end += bytes.copy(this.buffer, this.end);
    this.wake?.();
  }

  write(bytes: Uint8Array | string): void {
    if (this.ended) throw this.ended;
    this.port?.write(typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes);
  }

  read<T>(parse: Parser<T>, limits: ReadLimits = {}): Promise<T> {
    const { clock, where } = this.settings;
    const { timeoutMs = this.settings.timeoutMs, maxBytes = DEFAULT_MAX_BYTES } = limits;
    const askedMs = clock.monoMs();
    this.maxBytes = maxBytes;
    return new Promise((resolve, reject: (error: Error) => void) => {
      const finish = (): void => {
        cancel();
        this.wake = undefined;
      };
      const attempt = (): void => {
        try {
          const parsed = this.end > this.start ? parse(this.buffer.subarray(this.start, this.end)) : undefined;
          if (parsed) {
            this.start += parsed.usedBytes;
            finish();
            resolve(parsed.value);
          } else if (this.ended) {
            throw this.ended;
          } else if (this.end - this.start > maxBytes) {
            this.reset(new DeviceError("garbled", `${where} sent over ${maxBytes} bytes that make no reply.`));
          }
        } catch (error) {
          finish();
          reject(error as Error);
        }
      };
      const expire = (): void => {
        if (this.wake !== attempt) return;
        finish();
        const silent = this.heardMs < askedMs && this.end === this.start;
        const what = silent ? "No reply" : "No whole, valid reply";
        const error = new DeviceError("timeout", `${what} from ${where} in ${Math.round(timeoutMs)} ms.`);
        if (silent && !limits.mayBeSilent && ++this.silences >= SILENCES_BEFORE_RESET) this.reset(error);
        reject(error);
      };
      // After a stall, timers run before waiting input is read. A reply that is already here is not late.
      const cancel = clock.after(timeoutMs, () => setImmediate(expire));
      this.wake = attempt;
      attempt();
    });
  }

  /** Drops what is waiting to be read, and gives it. */
  discard(): Buffer {
    if (this.end === this.start) return NOTHING;
    const dropped = this.buffer.subarray(this.start, this.end);
    this.start = this.end;
    return dropped;
  }

  /** Waits until nothing has come for a while. What came stays to be read or discarded. */
  async quiet(forMs: number, limitMs = forMs + this.settings.timeoutMs): Promise<void> {
    const { clock, where } = this.settings;
    const lastMs = clock.monoMs() + limitMs;
    while (!this.ended && clock.monoMs() < this.heardMs + forMs) {
      if (clock.monoMs() > lastMs) throw new DeviceError("garbled", `${where} keeps sending without being asked.`);
      await pause(clock, Math.min(this.heardMs + forMs - clock.monoMs(), 250));
    }
  }

  /** Ends this connection. The link's next job opens a new one. */
  reset(reason = new DeviceError("connect", `The connection to ${this.settings.where} was reset.`)): void {
    if (this.ended) return;
    this.ended = reason;
    if (this.port) this.closed = this.port.close();
    this.wake?.();
  }
}
