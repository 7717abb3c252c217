/** One conversation with an RF Explorer. It never stops sweeping: one changes what it sweeps, and listens. */
import { isDeepStrictEqual } from "node:util";
import { type Clock, pause } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import type { Wire } from "../links/wire.js";
import { disturbed, isTimeout } from "../sweeps.js";
import { command, type Config, type Message, message } from "./messages.js";

/** It takes commands between points, and can drop one that comes on another's heels. */
const COMMAND_GAP_MS = 30;
const SLOWEST_POINT_MS = 10;
const MOST_ASKINGS = 3;

export class Unit {
  model = { main: 255, expansion: 255, firmware: "" };
  /** 0 direct, 1 the pad, 2 the amplifier. */
  stage = 0;

  constructor(
    private readonly wire: Wire,
    private readonly clock: Clock,
    private readonly timeoutMs: number,
  ) {
    wire.discard();
  }

  async send(text: string, ...bytes: number[]): Promise<void> {
    this.wire.write(command(text, ...bytes));
    await pause(this.clock, COMMAND_GAP_MS);
  }

  /**
   * The configuration once earlier commands have taken effect, or as it stays if they do not. Their echoes cannot be
   * counted on: a setting that the unit already has brings none.
   */
  async config(isSettled: (config: Config) => boolean = () => true): Promise<Config> {
    for (let asked = 1; ; asked++) {
      await this.send("C0");
      const advice = "Check that the link has baud: 500000, and that the unit is set to match.";
      await this.next((heard) => heard.type === "model" || undefined, this.timeoutMs, advice);
      const config = await this.next((heard) => (heard.type === "config" ? heard.config : undefined), this.timeoutMs);
      if (isSettled(config) || asked === MOST_ASKINGS) return config;
    }
  }

  /** The samples of the next whole sweep that is made with this configuration. */
  sweep(config: Config): Promise<Buffer> {
    const pick = (heard: Message): Buffer | undefined => {
      if (heard.type === "banner") throw new DeviceError("busy", "The RF Explorer restarted. Check its battery.");
      if (heard.type === "config" && !isDeepStrictEqual(heard.config, config)) throw disturbed();
      return heard.type === "sweep" && heard.samples.length === config.points ? heard.samples : undefined;
    };
    return this.next(pick, this.timeoutMs + 2 * SLOWEST_POINT_MS * config.points, "Is it on hold, or in a menu?");
  }

  private async next<T>(pick: (heard: Message) => T | undefined, timeoutMs: number, advice = ""): Promise<T> {
    const lastMs = this.clock.monoMs() + timeoutMs;
    try {
      while (this.clock.monoMs() < lastMs) {
        const heard = await this.wire.read(message, { timeoutMs: lastMs - this.clock.monoMs() });
        if (heard.type === "model") this.model = heard;
        if (heard.type === "input") this.stage = heard.stage;
        const picked = pick(heard);
        if (picked !== undefined) return picked;
      }
    } catch (error) {
      if (!isTimeout(error)) throw error;
    }
    throw new DeviceError("timeout", `No valid reply from the RF Explorer in ${timeoutMs} ms. ${advice}`.trim());
  }
}
