import { pause } from "../../src/base/clock.js";
import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { passGreeting } from "../links/greeting.js";
import { endsLine, readLines } from "../links/lines.js";
import type { Link } from "../links/link.js";
import { QUARANTINE_TIMEOUTS, type Wire } from "../links/wire.js";
import { Scaler } from "../scaling.js";
import { quoted, readingFromText, textOf } from "../text-values.js";
import { type AsciiOptions, ENDINGS } from "./options.js";

interface Point {
  command: string | undefined;
  pattern: RegExp;
  scaler: Scaler;
}

/** Lets a prompt or a doubled reply finish before the next command. */
const SETTLE_MS = 20;

/** Between tries of a dead meter that shares its link, since each try stops the others too. */
const BACKOFF_TIMEOUTS = 60;

interface Sharing {
  meters: number;
  /** A line of text does not say what it answers, so after a timeout all of them wait until then. */
  heldUntilMs: number;
}

const sharings = new WeakMap<Link, Sharing>();

export class AsciiMeter implements Meter {
  private readonly link: Link;
  private readonly points: Point[];
  private readonly sharing: Sharing;
  /** The last poll's timeout, and when to try again. */
  private miss: { error: DeviceError; retryAtMs: number } | undefined;

  constructor(
    private readonly options: AsciiOptions,
    private readonly context: DriverContext,
  ) {
    this.link = context.link();
    this.sharing = sharings.get(this.link) ?? { meters: 0, heldUntilMs: -Infinity };
    this.sharing.meters++;
    sharings.set(this.link, this.sharing);
    this.points = Object.entries(options.points).map(([name, point]) => ({
      command: point.command ?? options.command,
      pattern: point.pattern ?? /(.+)/,
      scaler: new Scaler(name, point),
    }));
  }

  async read(): Promise<Reading[]> {
    const { clock } = this.context;
    const { miss } = this;
    if (miss && clock.monoMs() < miss.retryAtMs) throw miss.error;
    this.miss = undefined;
    try {
      return await this.pollInTurn();
    } catch (error) {
      if (error instanceof DeviceError && error.kind === "timeout") {
        const backoffMs = miss && this.sharing.meters > 1 ? BACKOFF_TIMEOUTS * this.link.options.timeout : 0;
        this.miss = { error, retryAtMs: clock.monoMs() + backoffMs };
      }
      throw error;
    }
  }

  private async pollInTurn(): Promise<Reading[]> {
    const { clock, signal } = this.context;
    const heldMs = (): number => this.sharing.heldUntilMs - clock.monoMs();
    for (;;) {
      await pause(clock, heldMs(), signal);
      if (signal.aborted) throw new DeviceError("closed", "The meter is closed.");
      const readings = await this.link.exclusive(async (wire) => (heldMs() > 0 ? undefined : this.poll(wire)));
      if (readings) return readings;
    }
  }

  private async poll(first: Wire): Promise<Reading[]> {
    let wire = first;
    const found = new Map<Point, string>();
    const lastLines = new Map<string | undefined, string>();
    for (const { command } of this.points) {
      if (lastLines.has(command)) continue;
      await this.settle(wire, command);
      // Some hang up after each reply.
      if (wire.ended && lastLines.size) await this.settle((wire = await this.link.reconnect()), command);
      lastLines.set(command, await this.ask(wire, command, found));
    }
    const readings = this.points.map((point) => {
      const text = found.get(point);
      if (text === undefined) {
        return point.scaler.unknown(`The pattern is not in the reply, ${quoted(lastLines.get(point.command) ?? "")}.`);
      }
      return { ...readingFromText(point.scaler, text), ...(this.context.wantsRaw && { raw: text }) };
    });
    if (!found.size) throw new DeviceError("garbled", `${String(readings[0]?.text)} Check it, and the baud rate.`);
    return readings;
  }

  private async settle(wire: Wire, command: string | undefined): Promise<void> {
    const { endsAfter } = this.options;
    await passGreeting(this.link, wire, this.context.clock);
    if (command !== undefined || endsAfter) await wire.quiet(Math.max(endsAfter ?? SETTLE_MS, this.link.options.pause));
  }

  /** Adds what the reply holds to `found`, and gives its last line. */
  private async ask(wire: Wire, command: string | undefined, found: Map<Point, string>): Promise<string> {
    const { clock } = this.context;
    const { timeout } = this.link.options;
    const { endsAfter, ending } = this.options;
    const points = this.points.filter((point) => point.command === command);
    const lastByte = wire.discard().at(-1);
    // The tail of "1234" is a number too.
    let midLine = command === undefined && !endsAfter && !endsLine(lastByte);
    let lastLine = "";
    const take = (line: string): true | undefined => {
      const skipped = midLine || line === "" || line.replace(/^\S*[>#$] */, "") === command || line === command;
      midLine = false;
      if (skipped) return undefined;
      lastLine = line;
      for (const point of points) {
        const text = found.has(point) ? undefined : point.pattern.exec(line)?.[1];
        if (text !== undefined) found.set(point, text.trim());
      }
      return points.every((point) => found.has(point)) || undefined;
    };
    if (command !== undefined) wire.write(command + ENDINGS[ending]);
    try {
      if (endsAfter) (await this.readBurst(wire, endsAfter)).some(take);
      else await readLines(wire, clock, timeout, take);
      if (!lastLine) throw new DeviceError("timeout", "Only the command's own echo came back.");
    } catch (error) {
      if (lastLine && !wire.ended && (error as DeviceError).kind === "timeout") return lastLine;
      if (command !== undefined) this.sharing.heldUntilMs = clock.monoMs() + QUARANTINE_TIMEOUTS * timeout;
      throw error;
    }
    return lastLine;
  }

  private async readBurst(wire: Wire, silenceMs: number): Promise<string[]> {
    await wire.read(() => ({ value: true, usedBytes: 0 }));
    await wire.quiet(silenceMs);
    if (wire.ended) throw wire.ended;
    const lines = wire
      .discard()
      .toString("latin1")
      .split(/[\r\n]/);
    return lines.map((line) => textOf(Buffer.from(line, "latin1")));
  }
}
