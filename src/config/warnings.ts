/** What is allowed, but is probably not what the engineer meant. */
import type { Problem } from "../../drivers/schema.js";
import { formatValue } from "../format.js";
import { channelWarning } from "../rules/channels.js";
import { ERP_RULE, mostErpW } from "../rules/power.js";
import { insightWarnings } from "./insight.js";
import { notifyWarnings } from "./notify.js";
import { rulebookWarnings } from "./rulebook.js";
import type { Config } from "./schema.js";
import { DERIVED_NEEDS, type TransmitterConfig } from "./transmitter.js";

function* transmitterWarnings(transmitter: TransmitterConfig): Generator<Problem> {
  const { channel, licensedErpW = 0, analyzer, readings } = transmitter;
  const oddChannel = channelWarning(channel);
  if (oddChannel) yield { path: ["channel"], message: oddChannel };
  yield* rulebookWarnings(transmitter);
  yield* insightWarnings(transmitter);
  if (licensedErpW > mostErpW(channel)) {
    const message = `This is over the ${formatValue(mostErpW(channel), "W")} that ${ERP_RULE} allows.`;
    yield { path: ["licensedErp"], message };
  }
  if (!analyzer && !Object.keys(transmitter.meters).length) {
    yield { path: [], message: 'Nothing watches this transmitter. Give it "meters", an "analyzer" or both.' };
  }
  for (const [name, { driver, options }] of Object.entries(transmitter.meters)) {
    for (const { path, message } of driver.warnings?.(options) ?? [])
      yield { path: ["meters", name, ...path], message };
  }
  for (const name of transmitter.statedLimits) {
    const needs = readings && !readings.includes(name) && DERIVED_NEEDS.get(name);
    if (needs) yield { path: ["limits", name], message: `This limit can never be reached without ${needs}.` };
  }
}

export function configWarnings(config: Config): Problem[] {
  const transmitters = Object.entries(config.transmitters);
  if (!transmitters.length) return [{ path: [], message: 'Nothing is watched. Add "transmitters".' }];
  const own = transmitters.flatMap(([id, transmitter]) =>
    [...transmitterWarnings(transmitter)].map(({ path, message }) => ({
      path: ["transmitters", id, ...path],
      message,
    })),
  );
  return [...own, ...notifyWarnings(config, Object.keys(config.transmitters))];
}
