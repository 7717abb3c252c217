/** The meters that can be set up by choosing them. */
import { INDEX } from "../../drivers/snmp/options.js";
import { InputError } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { decodeText } from "../base/text.js";
import { MAX_CONFIG_BYTES } from "../config/document.js";
import { profileFiles, readProfile } from "../config/profiles.js";
import type { MeterKind } from "../web/setup/plan.js";

const BARE = { isProfile: false, slotted: false, note: "" };
const DRIVERS: MeterKind[] = [
  { ...BARE, name: "bird", driver: "bird", label: "Bird power sensor", points: ["forward_power", "reflected_power"] },
  { ...BARE, name: "modbus", driver: "modbus", label: "Another Modbus device, by its registers", points: [] },
];

/** A profile's opening comment names the device, and then says what to beware of. */
function profileKind(name: string, path: string, folder: string): MeterKind[] {
  try {
    const profile = readProfile(name, folder);
    const comment = /^(?:#.*\n)*/.exec(decodeText(readInput(path, MAX_CONFIG_BYTES)))?.[0] ?? "";
    const sentences = comment.replace(/^# ?/gm, "").replaceAll("\n", " ").trim();
    const [, label = name, note = ""] = /^(.+?)\.(?: (.*))?$/.exec(sentences.replaceAll("`", "")) ?? [];
    const slotted = JSON.stringify(profile).includes(INDEX);
    const points = Object.keys(profile.points);
    return [{ name, label, driver: String(profile.driver), isProfile: true, points, slotted, note }];
  } catch (error) {
    // A broken profile of the user's own is reported where a config names it.
    if (error instanceof InputError) return [];
    throw error;
  }
}

export function meterKinds(folder: string): MeterKind[] {
  return [...[...profileFiles(folder)].flatMap(([name, path]) => profileKind(name, path, folder)), ...DRIVERS];
}
