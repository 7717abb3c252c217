/** The alarm lifecycle. */
import type { Annunciator } from "../../alarms/annunciator.js";
import type { AlarmView } from "../../alarms/schema.js";
import { needsAttention } from "../../alarms/view.js";
import * as requests from "../api/requests.js";
import { noSuch } from "./input.js";
import { route, type Route } from "./route.js";

/** `transmitters` are those that may be put in maintenance. */
export function alarmRoutes(alarms: Annunciator, transmitters: () => readonly string[]): Route[] {
  const viewOf = (transmitter: string, alarm: string): AlarmView => {
    const view = alarms.views(transmitter).find((each) => each.alarm === alarm);
    if (view) return view;
    const known = alarms
      .views()
      .filter(needsAttention)
      .map((each) => `${each.transmitter}/${each.alarm}`);
    throw noSuch("alarm", `${transmitter}/${alarm}`, known);
  };
  const onAlarm = (
    params: { transmitter: string; alarm: string },
    act: (transmitter: string, alarm: string) => void,
  ) => {
    const { transmitter, alarm } = viewOf(params.transmitter, params.alarm);
    act(transmitter, alarm);
    return { alarm: viewOf(transmitter, alarm) };
  };
  const onWindow = (transmitter: string, act: () => void) => {
    if (!transmitters().includes(transmitter)) throw noSuch("transmitter", transmitter, transmitters());
    act();
    return { maintenance: alarms.maintenance(transmitter) };
  };
  return [
    route("GET alarms", {
      summary: "The alarms that are not normal",
      query: requests.alarms,
      handle: ({ query }) => ({
        alarms: alarms.views(query.transmitter).filter((alarm) => query.all || needsAttention(alarm)),
      }),
    }),
    route("POST alarms/:transmitter/:alarm/ack", {
      summary: "Acknowledge an alarm",
      body: requests.action,
      handle: ({ params, actor }) => onAlarm(params, (...alarm) => alarms.acknowledge(...alarm, actor)),
    }),
    route("POST alarms/:transmitter/:alarm/shelve", {
      summary: "Page nobody for an alarm, for a time",
      body: requests.hold,
      handle: ({ params, body, actor }) => onAlarm(params, (...alarm) => alarms.shelve(...alarm, body.for, actor)),
    }),
    route("POST alarms/:transmitter/:alarm/unshelve", {
      summary: "Take an alarm off the shelf",
      body: requests.action,
      handle: ({ params, actor }) => onAlarm(params, (...alarm) => alarms.unshelve(...alarm, actor)),
    }),
    route("POST transmitters/:transmitter/maintenance", {
      summary: "Page nobody for a transmitter, for a time",
      body: requests.hold,
      handle: ({ params: { transmitter }, body, actor }) =>
        onWindow(transmitter, () => alarms.startMaintenance(transmitter, body.for, actor)),
    }),
    route("POST transmitters/:transmitter/maintenance/end", {
      summary: "End a maintenance window",
      body: requests.action,
      handle: ({ params: { transmitter }, actor }) =>
        onWindow(transmitter, () => alarms.endMaintenance(transmitter, actor)),
    }),
  ];
}
