/** What `init` needs to know, from flags or from the engineer. Each answer is checked as the config will check it. */
import { createInterface } from "node:readline";
import type { z } from "zod";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { linkOptions, parseAddress } from "../../drivers/links/options.js";
import { serialPorts } from "../../drivers/links/serial-ports.js";
import { modbusOptions } from "../../drivers/modbus/options.js";
import { INDEX, snmpOptions } from "../../drivers/snmp/options.js";
import { InputError } from "../base/errors.js";
import * as s from "../base/schema.js";
import { channel } from "../config/analyzer.js";
import { profileFiles, readProfile } from "../config/profiles.js";
import type { Raw } from "../config/raw.js";
import { MASKS } from "../rules/masks.js";
import { portsText } from "../terminal/ports-text.js";

type Key =
  | "site"
  | "channel"
  | "mask"
  | "callSign"
  | "power"
  | "meter"
  | "meterAt"
  | "baud"
  | "unit"
  | "community"
  | "index"
  | "analyzer"
  | "analyzerAt"
  | "mqtt";
export type Flags = Partial<Record<Key, string>>;

/** Where a device is, as a link's keys. */
export type Place = { serial: string } | { tcp: string };

export interface Answers {
  site: string;
  channel: number;
  mask: string;
  callSign?: string;
  powerW?: number;
  meter?: { kind: string; profile?: Raw & { points: Raw }; place?: Place; baud?: number; keys: Raw };
  analyzer?: { kind: string; place?: Place; folder?: string };
  mqtt?: string;
}

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function place(usualPort: number): z.ZodType<Place> {
  return s.scalar((given): Place | undefined => {
    if (given.startsWith("/")) return { serial: given };
    const tcp = parseAddress(given) ? given : `${given}:${usualPort}`;
    // A bare ttyUSB0 is a port without its folder, and no host.
    return parseAddress(tcp) && !/^(tty|COM\d)/.test(given) ? { tcp } : undefined;
  }, "a serial port's whole path, such as /dev/ttyUSB0, or a host and port, such as 192.0.2.10:502");
}

class Interview {
  private readonly unused: Set<string>;
  private readonly terminal;
  private readonly lines;

  constructor(private readonly flags: Flags) {
    this.unused = new Set(Object.keys(flags));
    const asks = [flags.site, flags.channel, flags.mask].includes(undefined);
    this.terminal = asks ? createInterface(process.stdin, process.stdout) : undefined;
    this.lines = this.terminal?.[Symbol.asyncIterator]();
  }

  async required<T>(key: Key, question: string, schema: z.ZodType<T>): Promise<T> {
    const answer = await this.answer(key, `${question}: `, schema, true);
    if (answer === undefined) throw new InputError(`${question}: give it with ${flagOf(key)}. Nothing was written.`);
    return answer;
  }

  optional<T>(key: Key, question: string, schema: z.ZodType<T>, fallback = "none"): Promise<T | undefined> {
    return this.answer(key, `${question} [${fallback}]: `, schema, false);
  }

  async showPorts(): Promise<void> {
    const ports = this.terminal ? await serialPorts() : [];
    if (ports.length) console.log(portsText(ports));
  }

  checkAllUsed(): void {
    const [key] = this.unused;
    if (key)
      throw new InputError(`${flagOf(key)} does not apply to the meter and analyzer chosen. Nothing was written.`);
  }

  close(): void {
    this.terminal?.close();
  }

  private async answer<T>(key: Key, prompt: string, schema: z.ZodType<T>, required: boolean): Promise<T | undefined> {
    const flag = this.flags[key];
    this.unused.delete(key);
    for (;;) {
      const given = flag ?? (await this.ask(prompt));
      if (given === undefined || (!required && /^(none)?$/i.test(given))) return undefined;
      const { value, problems } = s.parse(schema, given);
      if (!problems) return value;
      const message = problems.map((problem) => problem.message).join(" ");
      if (flag !== undefined) throw new InputError(`${flagOf(key)}: ${message}`);
      console.log(message);
    }
  }

  private async ask(prompt: string): Promise<string | undefined> {
    if (!this.terminal || !this.lines) return undefined;
    this.terminal.setPrompt(prompt);
    // A pipe may have ended while its lines still wait to be read.
    if (process.stdin.isTTY) this.terminal.prompt();
    else console.log(prompt);
    const line = await this.lines.next();
    if (line.done && process.stdin.isTTY) throw new InputError("\nStopped. Nothing was written.");
    return line.done ? undefined : line.value.trim();
  }
}

async function meterAnswers(ask: Interview, folder: string): Promise<Answers["meter"]> {
  const profiles = [...profileFiles(folder).keys()];
  const kinds = [...profiles, "modbus", "bird"];
  const kind = await ask.optional("meter", `Meter (${kinds.join(", ")})`, s.oneOf(kinds));
  if (!kind) return undefined;
  const profile = profiles.includes(kind) ? readProfile(kind, folder) : undefined;
  const driver = profile?.driver ?? kind;
  if (driver === "snmp") {
    const hostAndPort = s.scalar(
      (given) => parseAddress(given) ?? (s.parse(snmpOptions.shape.host, given).problems ? undefined : { host: given }),
      "a host name or IP address",
    );
    const at = await ask.required("meterAt", "The meter's host name or IP address", hostAndPort);
    const community = await ask.optional("community", "Its SNMP community", s.secret, "public");
    const slotted = JSON.stringify(profile).includes(INDEX);
    const index = slotted ? await ask.required("index", "Its slot", snmpOptions.shape.index) : undefined;
    return { kind, profile, keys: { ...at, community, index } };
  }
  await ask.showPorts();
  const at = await ask.required("meterAt", "The meter's serial port, or its host and port", place(502));
  const baud = "serial" in at ? await ask.optional("baud", "Its baud rate", linkOptions.shape.baud, "9600") : undefined;
  if (driver !== "modbus") return { kind, profile, place: at, baud, keys: {} };
  const unit = (await ask.optional("unit", "Its Modbus unit", modbusOptions.shape.unit, "1")) ?? 1;
  return { kind, profile, place: at, baud, keys: { unit } };
}

async function analyzerAnswers(ask: Interview): Promise<Answers["analyzer"]> {
  const kinds = Object.keys(ANALYZERS);
  const kind = await ask.optional("analyzer", `Analyzer (${kinds.join(", ")})`, s.oneOf(kinds));
  if (!kind) return undefined;
  if (!ANALYZERS[kind]?.usesLink) {
    return { kind, folder: await ask.required("analyzerAt", "The folder that traces are saved in", s.path) };
  }
  await ask.showPorts();
  return {
    kind,
    place: await ask.required("analyzerAt", "The analyzer's serial port, or its host and port", place(5025)),
  };
}

export async function gatherAnswers(flags: Flags, folder: string): Promise<Answers> {
  const ask = new Interview(flags);
  try {
    const answers = {
      site: await ask.required("site", "A short name for the site, such as ridge", s.name),
      channel: await ask.required("channel", "The RF channel", channel),
      mask: await ask.required("mask", `The mask on the licence (${MASKS.join(", ")})`, s.oneOf(MASKS)),
      callSign: await ask.optional("callSign", "Call sign", s.text),
      powerW: await ask.optional("power", "Licensed transmitter output, such as 500 W", s.powerW),
      meter: await meterAnswers(ask, folder),
      analyzer: await analyzerAnswers(ask),
      mqtt: await ask.optional(
        "mqtt",
        "MQTT broker, such as mqtt://127.0.0.1:1883",
        s.url("mqtt", "mqtts", "ws", "wss"),
      ),
    };
    ask.checkAllUsed();
    return answers;
  } finally {
    ask.close();
  }
}
