import { backoffMs } from "../../src/base/backoff.js";
import { type Clock, pause, settlesWithin } from "../../src/base/clock.js";
import { DeviceError, type Tap } from "../contract.js";
import type { LinkOptions } from "./options.js";
import type { PortEvents } from "./port.js";
import { loadSerial, openSerial } from "./serial.js";
import { openTcp } from "./tcp.js";
import { Wire } from "./wire.js";

const MOST_WAITING = 4096;
const RETRY = { firstMs: 250, longestMs: 5000 };
const CLOSE_LIMIT_MS = 500;

export interface LinkStatus {
  name: string;
  kind: "serial" | "tcp";
  address: string;
  connected: boolean;
  connections: number;
  lastError: string | null;
}

/** A serial port or TCP connection that devices share: one job at a time, connected on demand. */
export class Link {
  readonly kind: "serial" | "tcp";
  readonly address: string;
  /** Hears of all that passes. */
  tap: Tap | undefined;
  private wire: Wire | undefined;
  /** The last serial port's open, which may outlast its deadline. */
  private opening: Promise<unknown> = Promise.resolve();
  private busy = false;
  private readonly waiting: (() => void)[] = [];
  private readonly closing = new AbortController();
  private connections = 0;
  private retry: { error: DeviceError; atMs: number; failures: number } | undefined;

  constructor(
    readonly name: string,
    readonly options: LinkOptions,
    private readonly clock: Clock,
  ) {
    this.kind = options.tcp ? "tcp" : "serial";
    this.address = options.tcp ? `${options.tcp.host}:${options.tcp.port}` : (options.serial ?? "");
  }

  /** Runs the job with the wire to itself, after those that asked earlier. */
  async exclusive<T>(job: (wire: Wire) => Promise<T>): Promise<T> {
    if (this.waiting.length >= MOST_WAITING) {
      throw new DeviceError("busy", `Link ${this.name} has too many requests waiting. Poll less often.`);
    }
    if (this.busy) await new Promise<void>((turn) => this.waiting.push(turn));
    this.busy = true;
    try {
      const wire = this.wire && !this.wire.ended ? this.wire : await this.connect();
      if (this.options.pause) await wire.quiet(this.options.pause);
      return await job(wire);
    } finally {
      const next = this.waiting.shift();
      this.busy = next !== undefined;
      if (next) next();
      else if (!this.options.keepOpen) setImmediate(() => this.busy || this.wire?.reset());
    }
  }

  /** For the job that holds the link, where the device has hung up part way through it. */
  reconnect(): Promise<Wire> {
    this.wire?.reset();
    return this.connect();
  }

  status(): LinkStatus {
    const { name, kind, address, connections } = this;
    const connected = this.wire !== undefined && !this.wire.ended && !this.retry;
    return { name, kind, address, connected, connections, lastError: this.retry?.error.message ?? null };
  }

  /** Fails the job in flight and every later one. */
  async close(): Promise<void> {
    this.closing.abort();
    this.wire?.reset(this.closedError());
    if (this.wire) await settlesWithin(this.clock, CLOSE_LIMIT_MS, this.wire.closed);
  }

  private closedError(): DeviceError {
    return new DeviceError("closed", `Link ${this.name} is closed.`);
  }

  private async connect(): Promise<Wire> {
    const { clock, options } = this;
    if (this.closing.signal.aborted) throw this.closedError();
    if (this.retry && clock.monoMs() < this.retry.atMs) throw this.retry.error;
    if (this.kind === "serial") await this.readyForSerial();
    const wire = new Wire({ where: this.address, timeoutMs: options.timeout, clock });
    this.wire = wire;
    try {
      await this.open(wire);
    } catch (cause) {
      const error = cause instanceof DeviceError ? cause : new DeviceError("connect", String(cause));
      const failures = this.retry?.failures ?? 0;
      this.retry = { error, failures: failures + 1, atMs: clock.monoMs() + backoffMs(RETRY, failures) };
      wire.reset(error);
      throw error;
    }
    this.retry = undefined;
    this.connections++;
    await pause(clock, options.settle, this.closing.signal);
    if (wire.ended) throw wire.ended;
    return wire;
  }

  private async readyForSerial(): Promise<void> {
    // On a slow computer this alone can outlast the deadline. The open reports it if it fails.
    await loadSerial().catch(() => undefined);
    // Our own last port holds the lock until it has opened, however late, and closed again.
    const released = this.opening.then(() => this.wire?.closed);
    const inTime = await settlesWithin(this.clock, this.options.connectTimeout, released);
    if (this.closing.signal.aborted) throw this.closedError();
    if (!inTime)
      throw new DeviceError("connect", `${this.address} is stuck opening or closing. Unplug it and plug it in.`);
  }

  private async open(wire: Wire): Promise<void> {
    const { options, address } = this;
    const events: PortEvents = {
      data: (bytes) => {
        this.tap?.("received", bytes);
        wire.receive(bytes);
      },
      lost: (error) => {
        if (!wire.ended) this.tap?.("closed");
        wire.reset(error);
      },
    };
    const attempt = new AbortController();
    const opening = options.tcp ? openTcp(options.tcp, events, attempt.signal) : openSerial(address, options, events);
    // A port that opens after the deadline finds its wire ended, and is closed.
    const opened = opening.then((port) => {
      this.tap?.("opened");
      const write = (bytes: Uint8Array): void => {
        this.tap?.("sent", bytes);
        port.write(bytes);
      };
      wire.attach({ write, close: () => port.close() });
    });
    this.opening = opened;
    const abandon = (): void => attempt.abort();
    this.closing.signal.addEventListener("abort", abandon);
    const inTime = await settlesWithin(this.clock, options.connectTimeout, opened);
    this.closing.signal.removeEventListener("abort", abandon);
    if (inTime) return opened;
    abandon();
    const advice = "Check its power, the cable and the address.";
    throw new DeviceError("connect", `${address} did not connect in ${options.connectTimeout} ms. ${advice}`);
  }
}
