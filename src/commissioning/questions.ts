/** The essentials, as `init` asks for them. */
import { z } from "zod";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { DeviceError, type Reading } from "../../drivers/contract.js";
import { linkOptions, parseAddress } from "../../drivers/links/options.js";
import { modbusOptions } from "../../drivers/modbus/options.js";
import { snmpOptions } from "../../drivers/snmp/options.js";
import { systemClock } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { parseQuantity, toWatts } from "../base/quantities.js";
import * as s from "../base/schema.js";
import { channel } from "../config/analyzer.js";
import { ANALOG_INPUT } from "../config/gaps.js";
import type { Raw } from "../config/raw.js";
import { coreSections } from "../config/schema.js";
import { Equipment } from "../monitor/equipment.js";
import { notifySections } from "../outputs/notify/config.js";
import { MASKS } from "../rules/masks.js";
import { fieldValue, NOTIFIER_KINDS, type NotifierField, notifierKind } from "../web/setup/notifiers.js";
import { LAW_HINT, inWatts, POWERS, SOLE_SIGNAL_QUESTION, USUAL_PORTS } from "../web/setup/plan.js";
import { type Answers, draftFrom, idOf, type Place } from "./answers.js";
import { Interview } from "./interview.js";
import { meterKinds } from "./meter-kinds.js";
import { shown } from "./plausibility.js";
import { meterPart } from "./setup/parts.js";

type Key =
  | ("site" | "channel" | "mask" | "callSign" | "power")
  | ("meter" | "meterAt" | "baud" | "unit" | "community" | "index" | "law")
  | `${"forward" | "reflected"}${"Input" | "Volts" | "Reads"}`
  | ("analyzer" | "analyzerAt" | "mqtt" | "notify");
export type Flags = Partial<Record<Key, string>> & { soleSignal?: boolean; notifyKey?: string[] };

const yesOrNo = s.scalar((given) => s.parseBoolean(given.replace(/^y$/i, "yes").replace(/^n$/i, "no")), "yes or no");
const volts = s.scalar(
  (given) => parseQuantity(given.replace(/ ?v$/i, "")),
  "volts other than 0, such as 2.0",
  ({ value, unit }) => value !== 0 && !unit,
);
const panel = s.scalar(inWatts, "a power above 0, such as 500 W or 100 %", (given) => {
  const { value = NaN, unit = "" } = parseQuantity(given) ?? {};
  return (unit === "%" ? value : (toWatts(value, unit) ?? NaN)) > 0;
});

function place(usualPort: number): z.ZodType<Place> {
  return s.scalar((given): Place | undefined => {
    if (given.startsWith("/")) return { serial: given };
    const tcp = parseAddress(given) ? given : `${given}:${usualPort}`;
    // A bare ttyUSB0 is a port without its folder, and no host.
    return parseAddress(tcp) && !/^(tty|COM\d)/.test(given) ? { tcp } : undefined;
  }, "a serial port's whole path, such as /dev/ttyUSB0, or a host and port, such as 192.0.2.10:502");
}

async function meterAnswers(ask: Interview, folder: string): Promise<Answers["meter"]> {
  const kinds = meterKinds(folder);
  const names = kinds.map(({ name }) => name);
  const kind = await ask.optional("meter", `Meter (${names.join(", ")})`, s.oneOf(names));
  const known = kinds.find(({ name }) => name === kind);
  if (!kind || !known) return undefined;
  if (known.driver === "snmp") {
    const hostAndPort = s.scalar(
      (given) => parseAddress(given) ?? (s.parse(snmpOptions.shape.host, given).problems ? undefined : { host: given }),
      "a host name or IP address",
    );
    const at = await ask.required("meterAt", "The meter's host name or IP address", hostAndPort);
    const community = await ask.optional("community", "Its SNMP community", s.secret, "public");
    const index = known.slotted ? await ask.required("index", "Its slot", snmpOptions.shape.index) : undefined;
    return { kind, known, keys: { ...at, community, index } };
  }
  await ask.showPorts();
  const at = await ask.required("meterAt", "The meter's serial port, or its host and port", place(USUAL_PORTS.meter));
  const baud = "serial" in at ? await ask.optional("baud", "Its baud rate", linkOptions.shape.baud, "9600") : undefined;
  if (known.driver !== "modbus") return { kind, known, place: at, baud, keys: {} };
  const unit = (await ask.optional("unit", "Its Modbus unit", modbusOptions.shape.unit, "1")) ?? 1;
  return { kind, known, place: at, baud, keys: { unit } };
}

async function analyzerAnswers(ask: Interview): Promise<Answers["analyzer"]> {
  const kinds = Object.keys(ANALYZERS);
  const kind = await ask.optional("analyzer", `Analyzer (${kinds.join(", ")})`, s.oneOf(kinds));
  if (!kind) return undefined;
  if (!ANALYZERS[kind]?.usesLink) {
    return { kind, folder: await ask.required("analyzerAt", "The folder that traces are saved in", s.path) };
  }
  await ask.showPorts();
  const question = "The analyzer's serial port, or its host and port";
  return { kind, place: await ask.required("analyzerAt", question, place(USUAL_PORTS.analyzer)) };
}

/** The meter's present values, or none if it does not answer. */
async function inputsNow(answers: Answers, folder: string): Promise<Reading[]> {
  const id = idOf(answers);
  const { value: config } = s.parse(s.section(coreSections), meterPart(draftFrom(answers), id, "main"), folder);
  const meter = config?.transmitters[id]?.meters.main;
  if (!config || !meter) return [];
  const equipment = new Equipment(config, systemClock);
  try {
    return await (await equipment.meter(meter)).read();
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    console.log(`The inputs cannot be read now. ${error.message}`);
    return [];
  } finally {
    await equipment.close();
  }
}

async function powerAnswers(ask: Interview, answers: Answers, folder: string): Promise<Answers["powers"]> {
  let inputs = answers.meter?.known.points.filter((name) => ANALOG_INPUT.test(name)) ?? [];
  if (!inputs.length) return undefined;
  const wantsVolts = ["forward", "reflected"].some((side) => ask.has(`${side}Input`) && !ask.has(`${side}Volts`));
  const now = ask.asks || wantsVolts ? await inputsNow(answers, folder) : [];
  if (now.length) ask.tell(`The inputs read: ${now.map((each) => `${each.name} ${shown(each)}`).join(", ")}.`);
  const powers: Answers["powers"] = {};
  let law: string | undefined;
  for (const power of POWERS) {
    const side = power.replace("_power", "");
    const from = await ask.optional(`${side}Input`, `Which input is ${side} power`, s.oneOf(inputs));
    if (!from) continue;
    inputs = inputs.filter((name) => name !== from);
    const reading = await ask.required(`${side}Reads`, `The ${side} power on the front panel, such as 500 W`, panel);
    const measured = ask.has(`${side}Volts`) ? 0 : now.find(({ name }) => name === from)?.value;
    const input = measured || (await ask.required(`${side}Volts`, `The volts on ${from} at that power`, volts)).value;
    law ??= await ask.required("law", `${LAW_HINT}\nIs it linear or square`, s.oneOf(["linear", "square"]));
    powers[power] = { from, calibration: { input: Number(input.toPrecision(5)), reading, law } };
  }
  return powers;
}

/** One key of a notifier, checked by the notifier's own schema. */
function notifierKey(type: string, field: NotifierField): z.ZodType {
  return z.string().transform((given, context) => {
    const value = fieldValue(field, given);
    const { problems = [] } = s.parse(notifySections.notify, { new: { type, [field.key]: value } });
    const problem = problems.find(({ path }) => path[1] === field.key);
    return problem ? s.refuse(context, problem.message) : value;
  });
}

async function notifierAnswers(ask: Interview): Promise<Answers["notifier"]> {
  const types = NOTIFIER_KINDS.map(({ type }) => type);
  const kind = notifierKind(await ask.optional("notify", `Page someone by (${types.join(", ")})`, s.oneOf(types)));
  if (!kind) return undefined;
  ask.tell(kind.about);
  const keys: Raw = {};
  for (const field of kind.fields) {
    const [key, schema, suggested] = [`notify.${field.key}`, notifierKey(kind.type, field), field.suggest?.()];
    if (field.hint) ask.tell(field.hint);
    keys[field.key] =
      field.optional || (suggested && ask.asks)
        ? ((await ask.optional(key, field.label, schema, suggested)) ?? suggested)
        : await ask.required(key, field.label, schema);
  }
  return { kind, keys };
}

export async function gatherAnswers(flags: Flags, folder: string): Promise<Answers> {
  const { soleSignal, notifyKey = [], ...rest } = flags;
  const keys = notifyKey.map((pair): [string, string] => {
    const [, key, value = ""] = /^(\w+)=(.*)$/s.exec(pair) ?? [];
    if (!key) throw new InputError("--notify-key: Give KEY=VALUE, such as topic=ridge-alarms.");
    return [`notify.${key}`, value];
  });
  const given = { ...rest, ...Object.fromEntries(keys), soleSignal: soleSignal?.toString() };
  const ask = new Interview(given, [flags.site, flags.channel, flags.mask].includes(undefined));
  try {
    const broker = s.url("mqtt", "mqtts", "ws", "wss");
    const answers: Answers = {
      site: await ask.required("site", "A short name for the site, such as ridge", s.name),
      channel: await ask.required("channel", "The RF channel", channel),
      mask: await ask.required("mask", `The mask on the licence (${MASKS.join(", ")})`, s.oneOf(MASKS)),
      callSign: await ask.optional("callSign", "Call sign", s.text),
      powerW: await ask.optional("power", "Licensed transmitter output, such as 500 W", s.powerW),
      meter: await meterAnswers(ask, folder),
      analyzer: await analyzerAnswers(ask),
      mqtt: await ask.optional("mqtt", "MQTT broker, such as mqtt://127.0.0.1:1883", broker),
    };
    if (answers.analyzer) answers.soleSignal = await ask.optional("soleSignal", SOLE_SIGNAL_QUESTION, yesOrNo, "no");
    answers.powers = await powerAnswers(ask, answers, folder);
    answers.notifier = await notifierAnswers(ask);
    ask.checkAllUsed();
    return answers;
  } finally {
    ask.close();
  }
}
