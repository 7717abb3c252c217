/** Every config key, alarm and metric is in the manual. */
import { expect, test, vi } from "vitest";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { RECEIVERS } from "../../drivers/capture/index.js";
import { METERS } from "../../drivers/meters.js";
import { SWITCHES } from "../../drivers/switches.js";
import { NOTIFIER_PREFIX } from "../../src/alarms/kinds.js";
import { silentLog } from "../../src/base/log.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { FLEET_ALARMS } from "../../src/fleet/alarms.js";
import { SITE_ALARMS } from "../../src/measurements/declared.js";
import { NOTIFIERS } from "../../src/outputs/notify/services/index.js";
import { METRIC_HELP } from "../../src/outputs/prometheus.js";
import { testBroker } from "../support/broker.js";
import { testConfig } from "../support/daemon.js";
import { testFleet } from "../support/fleet.js";
import { MANUAL, namesIn, rowNamesIn } from "./markdown.js";

/** The keys of each section of a site's or a fleet's config. */
const SECTIONS = vi.hoisted((): string[][] => []);

// Most sections are out of a walk's reach, inside transforms, so each is noted as the real schemas are built.
vi.mock(import("../../src/base/schema.js"), async (importOriginal) => {
  const original = await importOriginal();
  const noting = (make) => (shape) => {
    SECTIONS.push(Object.keys(shape));
    const schema = make(shape);
    for (const method of ["extend", "safeExtend"]) {
      Object.defineProperty(schema, method, { value: noting(schema[method].bind(schema)) });
    }
    return schema;
  };
  return { ...original, section: noting(original.section) };
});

const DRIVERS = [METERS, ANALYZERS, SWITCHES, RECEIVERS, NOTIFIERS].map((table) => Object.keys(table));
const ALARMS = [...SITE_ALARMS.kinds, ...FLEET_ALARMS.kinds].map(({ name }) => name).concat(`${NOTIFIER_PREFIX}NAME`);

const lacking = (known: Set<string>, wanted: string[]) => [...new Set(wanted)].filter((name) => !known.has(name));

/** Keys such as `url` are in many sections, so one page must name all of a section's. */
function lackingKeys(pages: string[]) {
  const names = pages.map(namesIn);
  return [...SECTIONS, ...DRIVERS].flatMap(
    (keys) => names.map((known) => lacking(known, keys)).sort((a, b) => a.length - b.length)[0],
  );
}

const lackingAlarms = (page: string) => lacking(rowNamesIn(page.split("\n## ")[0]), ALARMS);

const without = (text: string, name: string) => text.replaceAll(name, "-");

test("every config key, driver and notifier is documented", () => {
  expect(lackingKeys(Object.values(MANUAL))).toEqual([]);
});

test.each([
  ["the core", "offAirBelow"],
  ["a driver's point", "scaleFrom"],
  ["a dialect", "overloadBits"],
  ["every analyzer", "inputLimit"],
  ["a measurement", "gpsFilter"],
  ["a notifier", "detectVoicemail"],
  ["a fleet", "reconnectWithin"],
])("a key of %s is missed when it is taken out", (_, key) => {
  expect(lackingKeys(Object.values(MANUAL).map((text) => without(text, key)))).toContain(key);
});

test("every alarm has a row in the one table", () => {
  const page = MANUAL["docs/alarms.md"];
  expect(lackingAlarms(page)).toEqual([]);
  for (const name of ["deadman_lost", "site_lost"]) expect(lackingAlarms(without(page, name))).toEqual([name]);
});

test("every metric of a site or a fleet has a row", async () => {
  const daemon = await startDaemon(testConfig(), { log: silentLog() });
  const ofSite = await fetch(`${daemon.url}/metrics`)
    .then((reply) => reply.text())
    .finally(() => daemon.stop());
  const ofFleet = await (await testFleet((await testBroker()).url)).metrics();
  // A transmitter's metric is in a scrape only while it has a value.
  const scraped = [...(ofSite + ofFleet).matchAll(/^# HELP maskwatch_(\w+)/gm)].map(([, name]) => name);
  const lackingIn = (text: string) =>
    lacking(rowNamesIn(text.replaceAll("maskwatch_", "")), [...METRIC_HELP.keys(), ...scraped]);

  const pages = MANUAL["docs/integration.md"] + MANUAL["docs/fleet.md"];
  expect(lackingIn(pages)).toEqual([]);
  for (const name of ["on_air", "pilot_error_hertz", "resident_memory_bytes", "fleet_broker_up"]) {
    expect(lackingIn(without(pages, name))).toEqual([name]);
  }
});
