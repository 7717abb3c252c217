/**
 * How the keys that we write are ordered and explained. A remark starts with ## and an example with #, so that taking
 * the # off any line leaves a valid file.
 */
import { type Draft, namesAt, type Path } from "../../config/draft.js";

const ORDER = [
  ...["site", "dataDir", "http", "mqtt", "links", "transmitters", "notify", "routes"],
  ...["id", "name", "timezone", "callSign", "channel", "mask", "licensedPower", "meters", "analyzer", "limits"],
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

/** A new file shows how to add a notifier, until it has one. */
export function withExamples(text: string, draft: Draft, isNew: boolean): string {
  if (namesAt(draft, ["notify"]).length) return text.replace(NOTIFY_EXAMPLE, "");
  return isNew ? text + NOTIFY_EXAMPLE : text;
}
