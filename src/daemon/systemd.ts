/** Tells systemd how the service is doing. Node cannot open a Unix datagram socket, so `systemd-notify` does it. */
import { execFile } from "node:child_process";
import { type Cancel, type Clock, repeat } from "../base/clock.js";
import type { Logger } from "../base/log.js";

const SEND_LIMIT_MS = 6000;
const FEEDS_A_PERIOD = 3;

export class Supervisor {
  private sent = Promise.resolve();
  private unsent = 0;
  private complained = false;

  constructor(
    private readonly log: Logger,
    private readonly env = process.env,
  ) {}

  /** Messages arrive in order. Outside systemd this does nothing. */
  tell(...assignments: string[]): Promise<void> {
    if (!this.env.NOTIFY_SOCKET) return this.sent;
    this.unsent++;
    return (this.sent = this.sent.then(() => this.send(assignments.map((text) => text.replaceAll("\n", " ")))));
  }

  /** Feeds the watchdog only while `isProgressing`, so that a stuck poll loop ends in a restart. */
  watch(clock: Clock, isProgressing: () => boolean): Cancel {
    const periodMs = Number(this.env.WATCHDOG_USEC) / 1000;
    if (!(periodMs > 0)) return () => undefined;
    return repeat(clock, periodMs / FEEDS_A_PERIOD, () => {
      if (!this.unsent && isProgressing()) void this.tell("WATCHDOG=1");
    });
  }

  private send(assignments: string[]): Promise<void> {
    return new Promise((resolve) => {
      execFile("systemd-notify", assignments, { env: this.env, timeout: SEND_LIMIT_MS }, (error) => {
        if (error && !this.complained) this.log.warn(`systemd-notify failed: ${error.message}`);
        this.complained = error !== null;
        this.unsent--;
        resolve();
      });
    });
  }
}
