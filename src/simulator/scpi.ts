/** A SCPI analyzer behind any stream. Like a real one, it keeps its settings from one connection to the next. */
import type { Duplex } from "node:stream";
import type { Detector } from "../../drivers/contract.js";
import { type Clock, systemClock } from "../base/clock.js";
import { evenlySpaced } from "../base/decibels.js";
import { DEFAULT_ATTENUATION_DB, type FrontEnd } from "./front-end.js";
import { block, SCPI_MODELS, type ScpiModel, type ScpiModelName, type Setting } from "./scpi-models.js";

const RBWS_HZ = [3e6, 1e6, 300e3, 100e3, 30e3, 10e3, 3e3, 1e3, 300, 100];
const HIGHEST_HZ = 3.2e9;
const LONGEST_LINE = 1024;
const MOST_REMEMBERED = 100;
const DETECTORS: Record<string, Detector> = { RMS: "rms", RAV: "rms", SAMP: "sample", NEG: "negative-peak" };
const OVER_DBM: Record<string, number> = { DBMV: 47, DBUV: 107 };

export class ScpiSimulator {
  /** The front panel. It starts as someone else left it: wide, on the peak detector and in binary. */
  readonly panel: Record<Setting, string | number>;
  /** Settings that commands no longer change. */
  readonly stuck = new Set<Setting>();
  /** The first commands that this model does not have. */
  readonly unknown: string[] = [];
  /** While true it hears nothing, as with its cable pulled. */
  mute = false;
  sweepTimeMs = 5;
  private readonly model: ScpiModel;
  private shown: Float64Array;
  private sweeping: { levelDb: Float64Array; endsMs: number } | undefined;
  private overloaded = false;
  private pollsToGo = 0;

  constructor(
    private readonly frontEnd: FrontEnd,
    model: ScpiModelName | ScpiModel = "keysight-x",
    private readonly clock: Clock = systemClock,
  ) {
    this.model = typeof model === "string" ? SCPI_MODELS[model] : model;
    this.shown = new Float64Array(this.model.points).fill(-100);
    this.panel = {
      start: 0,
      stop: HIGHEST_HZ,
      rbw: 1e6,
      attenuation: DEFAULT_ATTENUATION_DB,
      points: this.model.points,
      detector: "POS",
      averageType: "LOG",
      continuous: "ON",
      format: "REAL",
      unit: "DBM",
      referenceLevel: 0,
      other: 0,
    };
  }

  serve(stream: Duplex): void {
    let pending = "";
    stream.on("error", () => stream.destroy());
    if (this.model.greeting && !this.mute) stream.write(this.model.greeting);
    stream.on("data", (bytes: Buffer) => {
      const lines = (pending + bytes.toString("latin1")).split("\n");
      pending = (lines.pop() ?? "").slice(0, LONGEST_LINE);
      for (const command of lines.flatMap((line) => line.split(";"))) {
        const answer = this.mute ? undefined : this.obey(command.trim().replace(/^:/, "").toUpperCase());
        if (answer !== undefined) stream.write(`${answer}${this.model.lineEnd ?? "\n"}`, "latin1");
      }
    });
  }

  private obey(command: string): string | number | undefined {
    const { model } = this;
    if (command === "*IDN?") return model.identity;
    if (command === "*OPC?") return 1;
    if (command === model.statusQuery) return --this.pollsToGo > 0 ? 0 : 256;
    if (command === "SWE:TIME?") return this.sweepTimeMs / 1000;
    if (command === model.traceQuery) return this.trace();
    if (command === model.overload?.query) return this.overloaded ? model.overload.bits : 0;
    const [header = "", value = ""] = command.split(/\s+/);
    const setting = model.headers[header.replace(/\?$/, "")];
    if (setting && header.endsWith("?")) return this.panel[setting];
    if (setting) this.change(setting, value);
    else if (command === "INIT:IMM") this.trigger();
    else if (command && command !== "*CLS") {
      if (this.unknown.length < MOST_REMEMBERED) this.unknown.push(command);
      if (model.hangs && header.endsWith("?")) this.mute = true;
    }
    return undefined;
  }

  private change(setting: Setting, text: string): void {
    const { panel, model } = this;
    if (this.stuck.has(setting)) return;
    const within = (least: number, most: number): number => Math.min(Math.max(parseFloat(text) || 0, least), most);
    if (setting === "start") {
      panel.start = within(0, HIGHEST_HZ);
      panel.stop = Math.max(Number(panel.stop), panel.start);
    } else if (setting === "stop") {
      panel.stop = within(0, HIGHEST_HZ);
      panel.start = Math.min(Number(panel.start), panel.stop);
    } else if (setting === "rbw") {
      panel.rbw = RBWS_HZ.find((hz) => hz <= within(100, 3e6)) ?? 100;
    } else if (setting === "attenuation") {
      const stepDb = model.attenuationStepDb;
      panel.attenuation = stepDb * Math.round(within(0, model.mostAttenuationDb) / stepDb);
    } else {
      panel[setting] = setting === "points" ? Math.round(within(2, 20001)) : text;
    }
  }

  private trigger(): void {
    const { panel } = this;
    if (panel.continuous !== "OFF") return;
    const averaged = /^(POW|RMS)/.test(String(panel.averageType)) ? "rms" : "average";
    const { levelDb, overloaded } = this.frontEnd.measure(
      evenlySpaced(Number(panel.start), Number(panel.stop), Number(panel.points)),
      {
        rbwHz: Number(panel.rbw),
        attenuationDb: Number(panel.attenuation),
        detector: panel.detector === "AVER" ? averaged : (DETECTORS[panel.detector] ?? "peak"),
      },
    );
    this.overloaded = overloaded;
    this.pollsToGo = this.model.statusQuery ? 2 : 0;
    // Timers may fire a millisecond early.
    this.sweeping = { levelDb, endsMs: this.model.answersEarly ? this.clock.monoMs() + this.sweepTimeMs - 2 : 0 };
  }

  private trace(): string {
    if (this.sweeping && this.clock.monoMs() >= this.sweeping.endsMs) this.shown = this.sweeping.levelDb;
    if (this.pollsToGo > 0) return "#0";
    const format = String(this.panel.format);
    const levels = this.shown.map((level) => level + (OVER_DBM[this.panel.unit] ?? 0));
    if (!format.startsWith("ASC")) {
      const words = format.startsWith("INT")
        ? Int32Array.from(levels, (level) => level * 1000)
        : Float32Array.from(levels);
      return block(Buffer.from(words.buffer).toString("latin1"));
    }
    return this.model.trace(Array.from(levels, (level) => level.toExponential(4)));
  }
}
