/** Commands and queries on one connection, with one query outstanding. */
import type { Clock } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import type { Wire } from "../links/wire.js";
import { isTimeout, readUntilSilent } from "../sweeps.js";
import { numberOf, reply, textOf } from "./replies.js";

const MOST_REPLY_BYTES = 1 << 20;
const MOST_STRAY_LINES = 8;
/** The silence may have been the network's, so a query is not given up for good. */
const ASK_AGAIN_AFTER_MS = 600_000;

/** A query that the sweep can do without got no answer. The sweep starts again, and leaves it out. */
export class Unanswered extends DeviceError {}

export class Session {
  constructor(
    private readonly wire: Wire,
    private readonly clock: Clock,
    private readonly timeoutMs: number,
    /** When each optional query last went unanswered. It outlives the connection. */
    private readonly unansweredMs: Map<string, number>,
  ) {}

  send(...commands: (string | undefined)[]): void {
    for (const command of commands) if (command) this.wire.write(`${command}\n`);
  }

  set(header: string | undefined, value: number, unit = ""): void {
    if (header) this.send(`${header} ${value}${unit}`);
  }

  /** Also gets back in step: a greeting or a late reply comes before the answer, and is passed over. */
  async identify(): Promise<string> {
    let line = await this.text("*IDN?");
    for (let stray = 0; !/^"?[a-z][^,]*,.*,/i.test(line); stray++) {
      if (stray >= MOST_STRAY_LINES) {
        throw new DeviceError("garbled", "The device does not answer *IDN? as a SCPI analyzer does. Check the port.");
      }
      line = textOf(await this.read("*IDN?", this.timeoutMs));
    }
    return line.replace(/[^ -~]|"/g, "").slice(0, 120);
  }

  bytes(query: string, leastTimeoutMs = 0): Promise<Buffer> {
    this.wire.discard();
    this.send(query);
    return this.read(query, Math.max(leastTimeoutMs, this.timeoutMs));
  }

  async text(query: string, leastTimeoutMs?: number): Promise<string> {
    return textOf(await this.bytes(query, leastTimeoutMs));
  }

  async number(query: string, leastTimeoutMs?: number): Promise<number> {
    return numberOf(await this.text(query, leastTimeoutMs), query);
  }

  async optionalText(query: string | undefined): Promise<string | undefined> {
    if (!query || this.clock.monoMs() < (this.unansweredMs.get(query) ?? -Infinity) + ASK_AGAIN_AFTER_MS) return;
    try {
      return await this.text(query);
    } catch (error) {
      if (!isTimeout(error)) throw error;
      this.unansweredMs.set(query, this.clock.monoMs());
      throw new Unanswered("timeout", (error as Error).message);
    }
  }

  async optionalNumber(query: string | undefined): Promise<number | undefined> {
    const text = await this.optionalText(query);
    return query === undefined || text === undefined ? undefined : numberOf(text, query);
  }

  private async read(query: string, silenceMs: number): Promise<Buffer> {
    try {
      return await readUntilSilent(this.wire, reply, silenceMs, MOST_REPLY_BYTES);
    } catch (error) {
      if (!isTimeout(error)) throw error;
      const advice = query === "*IDN?" ? " If the analyzer is on and connected, switch it off and on." : "";
      throw new DeviceError("timeout", `${(error as Error).message} The query was ${query}${advice}`);
    }
  }
}
