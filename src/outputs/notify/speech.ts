/** Alarms as a speech engine should be given them. It would take "K27AB-D" for a word, and "W" for a letter. */
import { gistOf } from "./brief.js";
import type { Notice } from "./contract.js";
import { type Place, storiesOf } from "./story.js";

const MOST_ALARMS = 3;
const MOST_CHARACTERS_EACH = 200;

const UNITS = new Map(
  Object.entries({
    ...{ dB: "D B", dBm: "D B M", W: "watts", kW: "kilowatts", Hz: "hertz", kHz: "kilohertz", MHz: "megahertz" },
    ...{ "°C": "degrees Celsius", "%": "percent", s: "seconds", min: "minutes", h: "hours", km: "kilometres" },
  }),
);
const SPELT = /\b[KW](\d\d[A-Z]{2,3}|[A-Z]{3}(?=-[A-Z]{2}\b))(-[A-Z]{1,2})?\b|\b(VSWR|ERP|TSID)\b/g;

function spoken(text: string): string {
  return text
    .replace(/^[A-Z ]+(?=:)/, (heading) => heading.toLowerCase())
    .replace(SPELT, (word) => word.replace("-", "").split("").join(" "))
    .replace(/(?<=\d )(°C|%|[a-z]+\b)/gi, (unit) => UNITS.get(unit) ?? unit)
    .replaceAll(": ", ". ");
}

export function speechOf(events: Notice["events"], place: Place): string {
  const stories = storiesOf({ events, reminders: [] }, place);
  const clock = new Intl.DateTimeFormat("en-US", { timeZone: place.timezone, hour: "numeric", minute: "2-digit" });
  const said = stories.slice(0, MOST_ALARMS).map((story) => {
    const gist = gistOf(story, (text) => text.length <= MOST_CHARACTERS_EACH);
    return `${spoken(gist)} At ${clock.format(Date.parse(story.state.time)).replace(/\s/g, " ")}.`;
  });
  const more = stories.length > MOST_ALARMS ? [`And ${stories.length - MOST_ALARMS} more.`] : [];
  return ["This is maskwatch.", ...said, ...more].join(" ");
}
