/** A tinySA's USB shell behind any stream. */
import type { Duplex } from "node:stream";
import type { FrontEnd } from "./front-end.js";

const MODELS = {
  ultra: {
    version: "tinySA4_v1.4-197-simulated\r\nHW Version:V0.4.5.1 ",
    zeroDb: 174,
    rbwsKhz: [0.2, 1, 3, 10, 30, 100, 300, 600, 850],
  },
  basic: {
    version: "tinySA_v1.4-175-simulated",
    zeroDb: 128,
    rbwsKhz: [3.1, 9.5, 10.6, 11.5, 12.1, 14.2, 16.2, 17.5, 18.9, 21, 22.7, 24, 28.2, 32.2, 112.1, 335.5, 620.7],
  },
};
const LONGEST_LINE = 47;
const MOST_REMEMBERED = 1000;
const MOST_POINTS = 100_000;
const BYTES_A_WRITE = 60;
const LOW_INPUT_TOP_HZ = 350e6;
const SILENT_SETTERS = ["pause", "resume", "repeat", "calc", "trace", "ext_gain", "sweep"];

export class TinySaSimulator {
  /** The first commands that it heard. */
  readonly heard: string[] = [];
  version: string;
  zeroDb: number;
  /** Some firmware doubles it. */
  prompt = "ch> ";
  /** Firmware from before May 2022 answers a bare `rbw` or `attenuate` with its usage alone. */
  showsSettings = true;
  /** While true it hears nothing, with its port still open. */
  mute = false;
  /** Changes all that a scan prints, its prompt included. */
  tamper: ((output: Buffer) => Buffer) | undefined;
  /** Awaited between the pieces of an answer. */
  pace: (() => Promise<void>) | undefined;
  private input = "low";
  private rbwKhz = 300;
  private attenuationDb = 0;
  private spurRemoval = true;

  constructor(
    private readonly frontEnd: FrontEnd,
    private readonly model: keyof typeof MODELS = "ultra",
  ) {
    this.version = MODELS[model].version;
    this.zeroDb = MODELS[model].zeroDb;
  }

  serve(stream: Duplex): void {
    let line = "";
    let sending = Promise.resolve();
    const send = (bytes: Buffer): void => {
      sending = sending.then(async () => {
        const size = this.pace ? BYTES_A_WRITE : bytes.length;
        for (let at = 0; at < bytes.length && stream.writable; at += size) {
          if (at > 0) await this.pace?.();
          stream.write(bytes.subarray(at, at + size));
        }
      });
    };
    stream.on("error", () => stream.destroy());
    if (!this.mute) send(Buffer.from(`\r\ntinySA Shell\r\n${this.prompt}`));
    stream.on("data", (bytes: Buffer) => {
      let echo = "";
      for (const character of this.mute ? "" : bytes.toString("latin1")) {
        if (character === "\r") {
          send(Buffer.concat([Buffer.from(`${echo}\r\n`), this.answer(line)]));
          line = echo = "";
        } else if (character >= " " && line.length < LONGEST_LINE) {
          line += character;
          echo += character;
        }
      }
      send(Buffer.from(echo));
    });
  }

  private answer(line: string): Buffer {
    if (this.heard.length < MOST_REMEMBERED) this.heard.push(line);
    const [word = "", ...values] = line.trim().split(/ +/);
    if (word === "scanraw") {
      const output = Buffer.concat([this.scan(values.map(Number)), Buffer.from(this.prompt)]);
      return this.tamper?.(output) ?? output;
    }
    const text = this.obey(word, values[0]);
    return Buffer.from(`${text ? `${text}\r\n` : ""}${this.prompt}`);
  }

  private obey(word: string, value: string | undefined): string | undefined {
    const { rbwsKhz } = MODELS[this.model];
    if (word === "version") return this.version;
    if (word === "zero" && !value) return `usage: zero {level}\r\n${this.zeroDb}dBm`;
    if (["attenuate", "rbw"].includes(word) && !value && !this.showsSettings) return `usage: ${word} 2..600|auto`;
    if (word === "attenuate" && !value) return `usage: attenuate 0..31|auto\r\n${this.attenuationDb.toFixed(2)}`;
    if (word === "rbw" && !value) {
      return `usage: rbw 0.2..850|auto\r\n${this.rbwKhz < 1 ? this.rbwKhz * 1000 : `${Math.round(this.rbwKhz)}k`}Hz`;
    }
    if (word === "zero") this.zeroDb = Number(value);
    else if (word === "attenuate") this.attenuationDb = Math.min(Number(value) || 0, 31);
    else if (word === "rbw") this.rbwKhz = rbwsKhz.find((khz) => khz >= Number(value)) ?? Math.max(...rbwsKhz);
    else if (word === "spur") this.spurRemoval = value !== "off";
    else if (word === "mode")
      [this.input, this.rbwKhz, this.attenuationDb, this.spurRemoval] = [value ?? "", 300, 0, true];
    else if (word && !SILENT_SETTERS.includes(word) && !(word === "lna" && this.model === "ultra")) return `${word}?`;
    return undefined;
  }

  private scan([startHz = 0, stopHz = 0, points = 0]: number[]): Buffer {
    if (!(startHz <= stopHz)) return Buffer.from("frequency range is invalid\r\n");
    if (!(points >= 1 && points <= MOST_POINTS)) return Buffer.from("scan point count is invalid\r\n");
    const stepHz = Math.floor((stopHz - startHz) / points);
    const rbwHz = this.rbwKhz * 1000;
    // The basic model's low input hears nothing of UHF.
    const fromHz = this.model === "basic" && this.input === "low" ? Math.min(startHz, LOW_INPUT_TOP_HZ) : startHz;
    const { levelDb } = this.frontEnd.measure(
      new Float64Array(points).map((_, i) => fromHz + i * stepHz),
      {
        rbwHz,
        attenuationDb: this.attenuationDb,
        detector: stepHz > rbwHz / 2 ? "peak" : this.spurRemoval ? "negative-peak" : "sample",
      },
    );
    const frame = Buffer.alloc(3 * points + 2, "x");
    // The radio chip reads in half decibels.
    levelDb.forEach((level, i) => frame.writeInt16LE(16 * Math.round(2 * (level + this.zeroDb)), 2 + 3 * i));
    frame.write("{");
    frame.write("}", frame.length - 1);
    return frame;
  }
}
