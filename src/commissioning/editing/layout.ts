/**
 * How the keys that we write are ordered and explained. A remark starts with ## and an example with #, so that taking
 * the # off any line leaves a valid file.
 */
import { type Draft, namesAt, type Path } from "../../config/draft.js";
import { ANALOG_INPUT } from "../../config/gaps.js";
import { devicesOf } from "../../config/raw.js";
import { meterKinds } from "../meter-kinds.js";

const ORDER = [
  ...["site", "dataDir", "http", "mqtt", "links", "transmitters", "notify", "routes"],
  ...["id", "name", "timezone", "callSign", "channel", "mask", "licensedPower", "meters", "analyzer", "limits"],
  ...["host", "port", "publicUrl", "users"],
];

export const rankOf = (key: string): number => (ORDER.includes(key) ? ORDER.indexOf(key) : Infinity);

/** A `*` stands for any one name. */
const NOTES: Record<string, string> = {
  "site id": "goes into MQTT topics and metric labels",
  dataDir: "where alarms and history are kept",
  http: "The dashboard. Any address but 127.0.0.1 needs a login.",
  links: "Serial ports and network addresses. Devices that name the same link take turns on it.",
  "transmitters * channel": "the RF channel, not the virtual one",
  "transmitters * licensedPower": "transmitter output; a warning comes outside 80-110 % of it",
  "transmitters * meters * points": "A calibration is what the input gave while the front panel showed the reading.",
  "transmitters * analyzer soleSignal": "whether only this transmitter reaches the sample",
  "transmitters * analyzer attenuation": "the noise floor holds only at this setting",
  "transmitters * analyzer verifyTo": "how far from each edge this analyzer can judge the mask",
  "transmitters * limits": "A reading with no limit raises no alarm. Power, VSWR and the mask have defaults.",
  notify: "Who is paged. Each ${NAME} is a file in the folder credentials, beside this one.",
};

const ONE_LINE = ["links *", "transmitters * limits *", "transmitters * meters * points *", "http users *", "routes *"];

function fits(pattern: string, path: Path): boolean {
  const parts = pattern.split(" ");
  return parts.length === path.length && parts.every((part, i) => part === "*" || part === path[i]);
}

export const noteOn = (path: Path): string | undefined =>
  Object.entries(NOTES).find(([pattern]) => fits(pattern, path))?.[1];

export const isOneLine = (path: Path): boolean =>
  ONE_LINE.some((pattern) => fits(pattern, path.slice(0, pattern.split(" ").length)));

export const HEADING = "## Change this with `maskwatch setup`, or by hand and then `maskwatch validate`.\n\n";

const NOTIFY_EXAMPLE = `
## Nobody is told of an alarm until there is a notifier, such as this one.
#notify:
#  ops: { type: webhook, url: "https://example.com/hook" }
`;

const POINTS_EXAMPLE = [
  "## Name each input, with the volts that it gives at a known power.",
  "#points:",
  "#  forward_power: { from: INPUT, calibration: { input: 2.0, reading: 500 W, law: linear } }",
];
const LEFT_POINTS_EXAMPLE = /^ *## Name each input, .*\n *#points:\n *# {2}forward_power: .*\n/m;

/** A new file shows how to add a notifier and to name an input box's inputs, until that is done. */
export function withExamples(text: string, draft: Draft, isNew: boolean, folder: string): string {
  const meters = devicesOf(draft).flatMap(([path, device]) => (path.includes("meters") ? [device] : []));
  let shown = meters.some(({ points }) => points) ? text.replace(LEFT_POINTS_EXAMPLE, "") : text;
  const bare = isNew && meters.length === 1 && !meters[0]?.points;
  const kind = bare ? meterKinds(folder).find(({ name }) => name === meters[0]?.profile) : undefined;
  const input = kind?.points.find((name) => ANALOG_INPUT.test(name));
  if (input) {
    const lines = POINTS_EXAMPLE.map((line) => `$1${line.replace("INPUT", input)}\n`);
    shown = shown.replace(/^( +)profile: .*\n(?:\1.*\n)*/m, `$&${lines.join("")}`);
  }
  if (namesAt(draft, ["notify"]).length) return shown.replace(NOTIFY_EXAMPLE, "");
  return isNew ? shown + NOTIFY_EXAMPLE : shown;
}
