import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Document, isMap, isNode, isScalar, visit } from "yaml";
import { codeOf, InputError, messageOf } from "../base/errors.js";
import type { Loaded } from "../config/load.js";
import type { Raw } from "../config/raw.js";
import { type Answers, type Flags, gatherAnswers } from "./questions.js";

export type InitFlags = Flags & { config: string; force?: boolean };

const ANALYZER_BAUDS: Record<string, number> = { tinysa: 115_200, "rf-explorer": 500_000 };
/** For the status points that profiles have. Without a limit, a point raises no alarm. */
const STATUS_LIMITS = {
  tx_fault: { criticalWhen: true },
  tx_warning: { warnWhen: true },
  muted: { criticalWhen: true },
};
const EXAMPLE_POINTS = {
  forward_power: { input: 0, type: "uint16", scale: 0.1 },
  reflected_power: { input: 1, type: "uint16", scale: 0.1 },
};

/** `load` reads a config as the daemon will. */
export async function init(
  { config: file, force, ...flags }: InitFlags,
  load: (file: string) => Loaded<unknown>,
): Promise<void> {
  if (existsSync(file) && !force)
    throw new InputError(`${file} is already there. Choose another --config, or add --force.`);
  const answers = await gatherAnswers(flags, dirname(resolve(file)));
  const secret = Boolean(answers.meter?.keys.community) || answers.mqtt?.includes("@");
  // Loaded as the daemon will load it, before it takes the place of anything.
  const draft = `${file}.${process.pid}.draft`;
  let warnings: string[];
  try {
    mkdirSync(dirname(draft), { recursive: true });
    writeFileSync(draft, configText(answers), { flag: "wx", mode: secret ? 0o640 : 0o644 });
    ({ warnings } = load(draft));
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const why =
      error instanceof InputError
        ? error.message.replaceAll(draft, file)
        : `Cannot write ${file} (${codeOf(error) ?? messageOf(error)}).`;
    throw new InputError(`${why}\nNothing was written.`);
  }
  for (const warning of warnings) console.log(`Warning: ${warning.replace(draft, () => file)}`);
  const edit = pointsNote(answers) ? ["Edit the meter's points, as the comment in the file says."] : [];
  const next = [
    `Try the devices:  maskwatch probe --config ${file}`,
    `Start watching:   maskwatch run --config ${file}`,
  ];
  console.log([`Wrote ${file}.`, ...edit, ...next].join("\n"));
}

function pointsNote({ meter }: Answers): string | undefined {
  if (meter?.kind === "modbus")
    return " Examples only: put your device's zero-based addresses, types and scales in their place.";
  const input = Object.keys(meter?.profile?.points ?? {}).find((name) => /^ai\d$/.test(name));
  if (!input) return undefined;
  const calibration = "calibration: { input: 2.0, reading: 500 W, law: linear }";
  return ` Name each input, with the volts that it reads at a known power:\n points:\n   forward_power: { from: ${input}, ${calibration} }`;
}

function limitsFor({ meter }: Answers): Raw | undefined {
  const points = meter?.profile ? Object.keys(meter.profile.points) : meter ? Object.keys(EXAMPLE_POINTS) : [];
  const limits: [string, Raw][] = Object.entries(STATUS_LIMITS).filter(([name]) => points.includes(name));
  if (points.includes("reflected_power")) limits.unshift(["vswr", { warnAbove: 1.3, criticalAbove: 1.5 }]);
  return limits.length ? Object.fromEntries(limits) : undefined;
}

function configText(answers: Answers): string {
  const { site, channel, mask, callSign, powerW, meter, analyzer, mqtt } = answers;
  const id = /[a-z\d]+/.exec(callSign?.toLowerCase() ?? "")?.[0] ?? `ch${channel}`;
  const links = {
    ...(meter?.place && { meter: { ...meter.place, baud: meter.baud } }),
    ...(analyzer?.place && {
      analyzer: { ...analyzer.place, baud: "serial" in analyzer.place ? ANALYZER_BAUDS[analyzer.kind] : undefined },
    }),
  };
  const main = meter && {
    [meter.profile ? "profile" : "driver"]: meter.kind,
    link: meter.place && "meter",
    ...meter.keys,
    points: meter.kind === "modbus" ? EXAMPLE_POINTS : undefined,
  };
  const transmitter = {
    callSign,
    channel,
    mask,
    licensedPower: powerW && `${Number(powerW.toPrecision(6))} W`,
    meters: main && { main },
    analyzer: analyzer && { driver: analyzer.kind, link: analyzer.place && "analyzer", folder: analyzer.folder },
    limits: limitsFor(answers),
  };
  const document = new Document({
    site: { id: site, timezone: new Intl.DateTimeFormat().resolvedOptions().timeZone },
    mqtt: mqtt && { url: mqtt },
    links: Object.keys(links).length ? links : undefined,
    transmitters: { [id]: transmitter },
  });
  visit(document, {
    Map(_, map, path) {
      // Sections of plain values go on one line, except the meter's, which is there to be added to.
      const parent = path.at(-1) as { key?: unknown };
      const key = isScalar(parent.key) ? parent.key.value : undefined;
      map.flow = key !== "main" && key !== id && map.items.every(({ value }) => !isMap(value));
    },
  });
  document.commentBefore = " Written by `maskwatch init`. After a change, check it with `maskwatch validate`.";
  document.comment =
    ' Nobody is told of an alarm until there is a notifier:\n notify:\n   ops: { type: webhook, url: "https://example.com/hook" }';
  const section = document.getIn(["transmitters", id, "meters", "main"]);
  if (isNode(section)) section.comment = pointsNote(answers);
  return document.toString({ lineWidth: 0 });
}
