/** The poll loop of one meter or analyzer, and what it says of the device's health. */
import { DeviceError, type DeviceErrorKind } from "../../drivers/contract.js";
import type { Cancel, Clock } from "../base/clock.js";
import { messageOf } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import type { DeviceConfig } from "../config/device.js";

const STALE_PERIODS = 5;
const LONGEST_RETRY_MS = 10_000;
/** A poll that is merely waiting its turn on a shared link is not a lost device, up to a point. */
const LONGEST_WAIT_MS = 120_000;
/** Every request has a deadline, so a poll this long means that the loop itself is stuck. */
const STUCK_MS = 600_000;

export interface PollHooks {
  /** Gives what to do with a good result, once the device's own state is up to date. */
  poll(): Promise<() => void>;
  /** After every poll, good or bad. */
  finished(): void;
  /** Takes what either of those threw over a result. */
  threw?(err: unknown): void;
}

export class Device {
  polls = 0;
  missedPolls = 0;
  failuresInRow = 0;
  readonly errors: Partial<Record<DeviceErrorKind, number>> = {};
  lastError: { message: string; wallMs: number } | undefined;
  lastGood: { startedMs: number; monoMs: number; wallMs: number; tookMs: number } | undefined;
  /** When the latest poll began, finished or not. */
  startedMs = -Infinity;
  /** The transmitters that take turns on it. Before its first answer, nothing else says how long a round may be. */
  sharers = 1;
  private createdMs: number;
  private dueMs = 0;
  private running = false;
  private stopped = false;
  private cancel: Cancel | undefined;

  constructor(
    readonly name: string,
    readonly config: DeviceConfig<unknown>,
    private readonly hooks: PollHooks,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {
    this.createdMs = clock.monoMs();
  }

  get passive(): boolean {
    return this.config.driver.passive === true;
  }

  /** Five periods, where a period is never shorter than a poll really takes. */
  get staleAfterMs(): number {
    const periodMs = Math.max(this.config.everyMs, this.passive ? 0 : (this.lastGood?.tookMs ?? 0));
    return this.config.staleAfterMs ?? STALE_PERIODS * periodMs;
  }

  isFresh(nowMs: number): boolean {
    return this.lastGood !== undefined && nowMs - this.lastGood.monoMs <= this.staleAfterMs;
  }

  isLost(nowMs: number): boolean {
    if (this.isFresh(nowMs)) return false;
    const silentMs = nowMs - (this.lastGood?.monoMs ?? this.createdMs);
    const waitMs = this.passive ? 0 : LONGEST_WAIT_MS * (this.lastGood ? 1 : this.sharers);
    return this.failuresInRow >= 2 || silentMs > this.staleAfterMs + waitMs;
  }

  isStuck(nowMs: number): boolean {
    if (this.running) return !this.passive && nowMs - this.startedMs > STUCK_MS;
    return nowMs - this.dueMs > STUCK_MS;
  }

  start(): void {
    this.createdMs = this.dueMs = this.clock.monoMs();
    this.schedule();
  }

  stop(): void {
    this.stopped = true;
    this.cancel?.();
  }

  /** Brings the next poll forward to `atMs`, unless one has begun since then. */
  hurry(atMs: number): void {
    if (this.startedMs >= atMs || this.dueMs <= atMs) return;
    this.dueMs = atMs;
    if (!this.running) this.schedule();
  }

  private schedule(): void {
    this.cancel?.();
    if (!this.stopped) this.cancel = this.clock.after(this.dueMs - this.clock.monoMs(), () => void this.turn());
  }

  private async turn(): Promise<void> {
    const { everyMs } = this.config;
    // A timer may fire a moment early, and a hurried poll must count as begun at its time.
    this.startedMs = Math.max(this.clock.monoMs(), this.dueMs);
    const missed = Math.floor((this.startedMs - this.dueMs) / everyMs);
    this.missedPolls += this.passive ? 0 : missed;
    this.dueMs += (missed + 1) * everyMs;
    this.running = true;
    let use: (() => void) | undefined;
    try {
      use = await this.hooks.poll();
    } catch (error) {
      if (!this.stopped) this.failed(error);
    }
    if (this.stopped) return;
    if (use) this.succeeded();
    if (this.passive) this.dueMs = this.clock.monoMs() + (use ? 0 : 1000);
    this.polls++;
    this.running = false;
    this.schedule();
    try {
      use?.();
      this.hooks.finished();
    } catch (err) {
      if (this.hooks.threw) this.hooks.threw(err);
      else this.log.error({ err }, `Handling a poll of ${this.name} failed`);
    }
  }

  private succeeded(): void {
    const { startedMs, clock } = this;
    const monoMs = Math.max(clock.monoMs(), startedMs);
    if (!this.lastGood || this.failuresInRow >= 2) this.log.info(`${this.name} is answering`);
    this.lastGood = { startedMs, monoMs, wallMs: clock.wallMs(), tookMs: monoMs - startedMs };
    this.failuresInRow = 0;
  }

  private failed(error: unknown): void {
    const kind = error instanceof DeviceError ? error.kind : "garbled";
    const message = messageOf(error);
    this.errors[kind] = (this.errors[kind] ?? 0) + 1;
    this.lastError = { message, wallMs: this.clock.wallMs() };
    this.dueMs = Math.min(this.dueMs, this.clock.monoMs() + LONGEST_RETRY_MS);
    // One dropped poll is routine, and a thousand are no more news than two.
    this.log[++this.failuresInRow === 2 ? "warn" : "debug"](`${this.name} is not answering: ${message}`);
  }
}
