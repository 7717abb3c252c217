import type { VNode } from "preact";
import { type Draft, freeName, namesAt, renamed, textAt, valueAt, withValue } from "../../../config/draft.js";
import { formatHz } from "../../../base/format.js";
import { isChannel, lowerEdgeHz, upperEdgeHz } from "../../../rules/channels.js";
import { inWatts, meterPath, siteIdOf, transmitterIdOf, withAnalyzer, withoutMeter } from "../../setup/plan.js";
import { Card, type Options, Select, Text } from "./fields.js";
import { NEW_TRANSMITTER, useSetup } from "./state.js";

const MASKS: Options = [
  ["simple", "Simple"],
  ["stringent", "Stringent"],
  ["full-service", "Full service"],
];
const US_ZONES: Options = [
  ["America/New_York", "Eastern"],
  ["America/Chicago", "Central"],
  ["America/Denver", "Mountain"],
  ["America/Phoenix", "Arizona"],
  ["America/Los_Angeles", "Pacific"],
  ["America/Anchorage", "Alaska"],
  ["Pacific/Honolulu", "Hawaii"],
  ["America/Puerto_Rico", "Puerto Rico and the Virgin Islands"],
  ["Pacific/Guam", "Guam and the Northern Marianas"],
  ["Pacific/Pago_Pago", "American Samoa"],
  ["UTC", "UTC"],
];

export const nameIn = (draft: Draft, id: string): string =>
  textAt(draft, ["transmitters", id, "callSign"]) ||
  textAt(draft, ["transmitters", id, "channel"]).replace(/^./, "Channel $&") ||
  "New transmitter";

function Site(): VNode {
  const { opened, edit } = useSetup();
  // The id is in topics and the record, so one that is already saved stays.
  const isNew = !textAt(opened.draft, ["site", "id"]);
  const writeName = (typed: string): void =>
    edit((draft) => {
      const named = withValue(draft, ["site", "name"], typed.trim() || undefined);
      return isNew ? withValue(named, ["site", "id"], typed.trim() && siteIdOf(typed)) : named;
    });
  return (
    <Card title="The site">
      <div class="entries">
        <Text
          label="Site name"
          path={["site", "name"]}
          errorAt={["site", "id"]}
          placeholder={textAt(opened.draft, ["site", "id"])}
          hint="Such as Pine Ridge."
          onText={writeName}
        />
        <Select label="Time zone" path={["site", "timezone"]} options={US_ZONES} hint="For pages and reports." />
      </div>
    </Card>
  );
}

function Transmitter({ id }: { id: string }): VNode {
  const { draft, opened, update, edit } = useSetup();
  const path = ["transmitters", id];
  const isNew = valueAt(opened.draft, path) === undefined;
  const ids = namesAt(draft, ["transmitters"]);
  const channel = Number(textAt(draft, [...path, "channel"]));
  const write = (key: string) => (typed: string) =>
    update(({ draft: old, floors: { [id]: floor, ...floors } }) => {
      const next = withValue(old, [...path, key], typed.trim() || (key === "channel" ? "" : undefined));
      if (!isNew) return { draft: next };
      const wanted = transmitterIdOf(textAt(next, [...path, "callSign"]), textAt(next, [...path, "channel"]));
      const name = freeName(wanted, (each) => each !== id && ids.includes(each), "-");
      return {
        draft: renamed(next, ["transmitters"], id, name),
        floors: floor ? { ...floors, [name]: floor } : floors,
        transmitter: name,
      };
    });
  const remove = (): void =>
    update((work) => {
      const meters = namesAt(work.draft, [...path, "meters"]);
      const bare = meters.reduce((next, name) => withoutMeter(next, meterPath(id, name), undefined), work.draft);
      return {
        draft: withValue(withAnalyzer(bare, id, undefined), path, undefined),
        transmitter: ids.find((each) => each !== id),
      };
    });
  const span = isChannel(channel) && `${lowerEdgeHz(channel) / 1e6} to ${formatHz(upperEdgeHz(channel))}. `;
  return (
    <Card
      title={ids.length > 1 ? `Transmitter ${ids.indexOf(id) + 1}` : "The transmitter"}
      onRemove={isNew && ids.length > 1 ? remove : undefined}
    >
      <div class="entries">
        <Text label="Call sign" path={[...path, "callSign"]} hint="Such as K27AB-D." onText={write("callSign")} />
        <Text
          label="RF channel"
          path={[...path, "channel"]}
          numeric
          hint={`${span || ""}Not the virtual channel.`}
          onText={write("channel")}
        />
        <Select label="Emission mask" path={[...path, "mask"]} options={MASKS} hint="As on the licence." />
        <Text
          label="Licensed transmitter output"
          path={[...path, "licensedPower"]}
          hint="Such as 500 W. Not the ERP. Low and high power are judged against it."
          onText={(typed) => edit((now) => withValue(now, [...path, "licensedPower"], inWatts(typed) || undefined))}
        />
      </div>
    </Card>
  );
}

export function StationStep(): VNode {
  const { draft, update } = useSetup();
  const ids = namesAt(draft, ["transmitters"]);
  const add = (): void => {
    const id = freeName("new", (each) => ids.includes(each));
    update((work) => ({ draft: withValue(work.draft, ["transmitters", id], NEW_TRANSMITTER) }));
  };
  return (
    <>
      <Site />
      {/* By place, since a new one's id follows its call sign as that is typed. */}
      {ids.map((id, place) => (
        <Transmitter key={place} id={id} />
      ))}
      <div class="tools">
        <button onClick={add}>Add another transmitter</button>
      </div>
    </>
  );
}
