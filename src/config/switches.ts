/** RF switches, and how the analyzers are wired through them. */
import type { z } from "zod";
import { ANALYZERS } from "../../drivers/analyzers.js";
import type { Switch } from "../../drivers/contract.js";
import type { Driver } from "../../drivers/driver.js";
import { SWITCHES } from "../../drivers/switches.js";
import * as s from "../base/schema.js";
import { suggestion } from "../base/spelling.js";
import { isRaw, type Raw, sectionsOf } from "./raw.js";

export interface SwitchConfig {
  driverName: string;
  driver: Driver<Switch>;
  options: Record<string, unknown>;
  link: string;
  settleMs: number;
}

/** A mechanical relay takes about 25 ms. */
const common = { driver: s.text, link: s.name, settle: s.delayMs.default(50) };

export const switchSchema = s.variant<SwitchConfig>(
  "driver",
  Object.fromEntries(
    Object.entries(SWITCHES).map(([driverName, driver]) => [
      driverName,
      ((driver.options as z.ZodObject<z.ZodRawShape>).safeExtend(common) as z.ZodType).transform((parsed) => {
        const options = parsed as z.output<z.ZodObject<typeof common>>;
        return { driverName, driver, options, link: options.link, settleMs: options.settle };
      }),
    ]),
  ),
);

export const port = s.integer(0, 99_999);

const textOf = (value: unknown): string | undefined =>
  typeof value === "string" || typeof value === "number" ? String(value) : undefined;

interface Wiring {
  id: string;
  analyzer: Raw;
  link: string | undefined;
  name: string | undefined;
  /** Each with its key. */
  ports: { key: string[]; port: number; ahead: boolean }[];
}

function wiringOf(id: string, analyzer: Raw): Wiring {
  const ahead = isRaw(analyzer.beforeFilter) ? analyzer.beforeFilter.port : undefined;
  const ports = [
    { key: ["port"], port: Number(textOf(analyzer.port)), ahead: false },
    { key: ["beforeFilter", "port"], port: Number(textOf(ahead)), ahead: true },
  ].filter((each) => Number.isInteger(each.port));
  return { id, analyzer, link: textOf(analyzer.link), name: textOf(analyzer.switch), ports };
}

function* ownProblems({ analyzer, name, ports }: Wiring, switches: Map<string, Raw>): Generator<s.Problem> {
  if (analyzer.beforeFilter !== undefined && analyzer.filterResponse !== undefined) {
    const message = 'This is for one sample, ahead of the filter. With two, give only "beforeFilter.response".';
    yield { path: ["filterResponse"], message };
  }
  if (name === undefined) {
    for (const key of ["port", "beforeFilter"].filter((each) => analyzer[each] !== undefined)) {
      yield { path: [key], message: 'This needs an RF switch. Name one from "switches" as "switch".' };
    }
    return;
  }
  if (ANALYZERS[textOf(analyzer.driver) ?? ""]?.passive) {
    yield { path: ["switch"], message: "A switch needs an analyzer that maskwatch can tell when to sweep." };
  }
  if (analyzer.port === undefined) {
    yield { path: ["switch"], message: 'Give "port" too: the one with the sample from after the mask filter.' };
  }
  if (!switches.has(name)) {
    const message = `There is no switch "${name}" under "switches". ${suggestion(name, [...switches.keys()])}`;
    yield { path: ["switch"], message };
  }
  const parsed = s.parse(switchSchema, switches.get(name)).value;
  const count = parsed?.driver.ports?.(parsed.options);
  for (const { key, port } of ports) {
    if (count && (port < 1 || port > count)) yield { path: key, message: `Switch ${name} has ports 1 to ${count}.` };
  }
}

/** One switch feeds one analyzer, and a port is either ahead of a mask filter or after it. */
function* sharedProblems(wiring: Wiring, all: readonly Wiring[]): Generator<s.Problem> {
  const { link, name, ports } = wiring;
  const switched = all.filter((other) => other.name !== undefined);
  const sharing = switched.find((other) => link !== undefined && other.link === link);
  if (sharing && sharing.name !== name) {
    const message = `${sharing.id} has this analyzer behind switch ${sharing.name ?? ""}. Give that "switch", and a "port".`;
    yield { path: [name === undefined ? "link" : "switch"], message };
  }
  const onSwitch = switched.filter((other) => other.name === name);
  const [first] = onSwitch;
  if (first && first.link !== link) {
    yield {
      path: ["switch"],
      message: `It feeds the analyzer of ${first.id}. Give the same "link", or another switch.`,
    };
  }
  for (const { key, port } of ports.filter(({ ahead }) => ahead)) {
    const owner = onSwitch.find((other) => other.ports.some((each) => each.port === port && !each.ahead));
    if (owner)
      yield { path: key, message: `That port has the sample of ${owner.id} from after its filter. Give another.` };
  }
}

export function switchProblems(data: unknown): s.Problem[] {
  const switches = new Map(sectionsOf(data, "switches"));
  const all = sectionsOf(data, "transmitters").flatMap(([id, { analyzer }]) =>
    isRaw(analyzer) ? wiringOf(id, analyzer) : [],
  );
  return all.flatMap((wiring) =>
    [...ownProblems(wiring, switches), ...sharedProblems(wiring, all)].map(({ path, message }) => ({
      path: ["transmitters", wiring.id, "analyzer", ...path],
      message,
    })),
  );
}
