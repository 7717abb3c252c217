/** The least of a draft that one device or notifier needs, so that it can be tried before the rest is finished. */
import { analyzerPath, meterPath, POWERS } from "../../web/setup/plan.js";
import { type Draft, namesAt, sectionAt, textAt, valueAt, withValue } from "../../config/draft.js";
import { devicesOf, isRaw, type Raw, sectionsOf } from "../../config/raw.js";

const SITE = { id: "setup" };

const picked = (section: Raw, keys: readonly string[]): Raw =>
  Object.fromEntries(Object.entries(section).filter(([key]) => keys.includes(key)));

function withLinks(part: Draft, draft: Draft): Draft {
  const used = [...devicesOf(part), ...sectionsOf(part, "switches")].map(([, device]) => textAt(device, ["link"]));
  return { ...part, site: SITE, links: picked(sectionAt(draft, ["links"]), used) };
}

export function meterPart(draft: Draft, id: string, name: string): Draft {
  const station = picked(sectionAt(draft, ["transmitters", id]), ["channel", "mask", "licensedPower"]);
  const meters = { [name]: valueAt(draft, meterPath(id, name)) };
  return withLinks({ transmitters: { [id]: { ...station, meters } } }, draft);
}

/** The same meter, with each calibrated power as the plain input that it comes from. */
export function inputsPart(draft: Draft, id: string, name: string): Draft {
  const points = [...meterPath(id, name), "points"];
  return POWERS.reduce(
    (part, power) => {
      const point = valueAt(part, [...points, power]);
      if (!isRaw(point) || !("from" in point || "calibration" in point)) return part;
      const input = [...points, textAt(point, ["from"]) || `${power}_input`];
      return withValue(
        withValue(part, [...points, power], undefined),
        input,
        withValue(point, ["calibration"], undefined),
      );
    },
    meterPart(draft, id, name),
  );
}

/** The transmitters that share the analyzer come too, since they are its declared neighbours. */
export function analyzerPart(draft: Draft, id: string): Draft {
  const [link, rf] = ["link", "switch"].map((key) => textAt(draft, [...analyzerPath(id), key]));
  const sharing = namesAt(draft, ["transmitters"])
    .filter((each) => each === id || (link && textAt(draft, [...analyzerPath(each), "link"]) === link))
    .map((each) => [
      each,
      picked(sectionAt(draft, ["transmitters", each]), ["channel", "mask", "standard", "analyzer"]),
    ]);
  const rest = picked(draft, rf ? ["dataDir", "switches"] : ["dataDir"]);
  return withLinks({ ...rest, transmitters: Object.fromEntries(sharing) }, draft);
}

export function notifierPart(draft: Draft, name: string): Draft {
  const http = picked(sectionAt(draft, ["http"]), ["port", "publicUrl"]);
  return {
    site: { ...SITE, ...sectionAt(draft, ["site"]) },
    http,
    notify: picked(sectionAt(draft, ["notify"]), [name]),
  };
}

export const recordPart = (draft: Draft): Draft => ({ site: SITE, ...picked(draft, ["dataDir"]) });
