import type { Command } from "commander";
import { EXIT, InputError } from "../base/errors.js";
import { formatDb, formatDuration, formatValue } from "../base/format.js";
import { table, toJson } from "../terminal/table.js";
import type { AlarmView, ReadingStatus, SiteStatus, TransmitterStatus } from "../web/api/contract.js";
import type { Whereabouts } from "../web/client.js";
import { alarmState, ask, printable, withDaemonFlags } from "./support/remote.js";

const HEADINGS = ["Transmitter", "Call sign", "Ch", "Air", "Mask", "Margin", "Power", "VSWR", "Devices up", "Age"];
const BOUNDS: Partial<Record<ReadingStatus["quality"], string>> = { below: "< ", above: "> " };

export function define(command: Command): void {
  withDaemonFlags(command)
    .description("show a running daemon's transmitters and alarms")
    .option("--json", "print the status as JSON")
    .option("--check", "exit 1 if any alarm is active")
    .action(status);
}

function readingText(reading: ReadingStatus | undefined): string {
  if (!reading) return "-";
  return reading.value === null
    ? reading.quality
    : (BOUNDS[reading.quality] ?? "") + formatValue(reading.value, reading.unit);
}

function rowOf({
  id,
  callSign,
  channel,
  air,
  verdict,
  marginDb,
  sweep,
  readings,
  devices,
}: TransmitterStatus): string[] {
  const measuredDb = sweep?.measuredMarginDb;
  const measured = typeof measuredDb === "number" ? ` (${formatDb(measuredDb)} measured)` : "";
  const ages = [...Object.values(readings), ...(sweep ? [sweep] : [])].map(({ ageMs }) => ageMs);
  return [
    id,
    callSign ?? "-",
    String(channel),
    air,
    verdict ? verdict + (sweep?.estimate ? " (estimate)" : "") : sweep ? "stale" : "-",
    marginDb === null ? "-" : sweep?.marginIsLowerBound ? `>= ${formatDb(marginDb)}${measured}` : formatDb(marginDb),
    readingText(readings.forward_power),
    readingText(readings.vswr),
    `${devices.filter(({ up }) => up).length} of ${devices.length}`,
    ages.length ? formatDuration(Math.max(...ages)) : "-",
  ].map(printable);
}

function* notesOf({ id, sweep, maintenance, devices }: TransmitterStatus): Generator<string> {
  if (sweep?.excludedChannels.length)
    yield `${id}: the verdict excludes channel ${sweep.excludedChannels.join(" and ")}.`;
  if (maintenance) yield `${id}: in maintenance until ${maintenance.until}, by ${maintenance.user}.`;
  for (const { name, up, lastError } of devices)
    if (!up && lastError) yield `${id}: ${name} is down. ${lastError.message}`;
}

function alarmLines(alarm: AlarmView): string[] {
  const { transmitter, severity, raisedAt, message } = alarm;
  return [
    `${severity.toUpperCase()} ${transmitter} ${alarm.alarm}, raised ${raisedAt}, ${alarmState(alarm)}`,
    `  ${message}`,
  ];
}

async function status(flags: Whereabouts & { json?: boolean; check?: boolean }): Promise<void> {
  const site = await ask<SiteStatus>(flags, "status");
  if (!Array.isArray(site.transmitters)) throw new InputError("That address is not a site's daemon. Check it.");
  const rank = ({ active, severity }: AlarmView): number => (active ? 2 : 0) + (severity === "critical" ? 1 : 0);
  const alarms = [site, ...site.transmitters].flatMap((each) => each.alarms).sort((a, b) => rank(b) - rank(a));
  if (flags.check && alarms.some(({ active }) => active)) process.exitCode = EXIT.fail;
  // A fleet's transmitters are of many sites.
  const transmitters = site.transmitters.map((each) =>
    "sites" in site ? { ...each, id: `${each.site}/${each.id}` } : each,
  );
  const paragraphs = [
    printable(`${site.site.name} at ${site.time} (maskwatch ${site.version})`),
    table([HEADINGS, ...transmitters.map(rowOf)]),
    transmitters.flatMap((transmitter) => [...notesOf(transmitter)].map(printable)).join("\n"),
    alarms.flatMap(alarmLines).map(printable).join("\n") || "No alarms.",
  ];
  console.log(flags.json ? toJson(site) : paragraphs.filter(Boolean).join("\n\n"));
}
