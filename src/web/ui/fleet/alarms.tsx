import type { VNode } from "preact";
import { labelOf } from "../../../base/labels.js";
import type { SiteStatus } from "../../api/contract.js";
import type { FleetAlarm, FleetStatus } from "../../api/fleet.js";
import { EventHistory } from "../alarms/history.js";
import { AlarmCard, AlarmList, STATES } from "../alarms/list.js";
import { alarmTone } from "../parts/condition.js";
import { type Column, Panel, Table } from "../parts/layout.js";
import { Badge } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { href } from "../shell/router.js";
import { alarmsOfAll, type FleetProps, gather, type Gathered } from "./sites.js";

/** On the overview, which is drawn again at each alarm. The Alarms view has them all. */
const MOST_ON_OVERVIEW = 20;

/** The fleet's own alarms and events name sites, which a transmitter of the same id must not stand in for. */
const ownPart = (fleet: FleetStatus): SiteStatus => ({ ...fleet, transmitters: [] });

function columnsOf(sites: Gathered[]): Column<FleetAlarm>[] {
  const byId = new Map(sites.map((site) => [site.id, site]));
  const title = ({ site, transmitter, alarm, label }: FleetAlarm): VNode | string => {
    const { name = site, url } = byId.get(site) ?? {};
    const text = `${name} · ${label}`;
    return url ? <a href={url + href("alarms", transmitter, alarm)}>{text}</a> : text;
  };
  return [
    {
      heading: "Severity",
      cell: (alarm) => (
        <Badge
          tone={alarmTone(alarm)}
          label={`${alarm.active ? "" : "Was "}${alarm.active ? labelOf(alarm.severity) : alarm.severity}`}
        />
      ),
    },
    { heading: "Alarm", cell: title },
    { heading: "Message", kind: "prose", cell: ({ message }) => message },
    { heading: "Raised", cell: ({ raisedAt }) => <Time at={raisedAt} /> },
    { heading: "State", cell: ({ state, frozen }) => `${STATES[state]}${frozen ? ", when last known" : ""}` },
  ];
}

/** The fleet's own can be acted on here. A site's lead to that site, since the fleet publishes nothing. */
export function FleetAlarms({ fleet, sites, all }: { fleet: FleetStatus; sites: Gathered[]; all?: boolean }): VNode {
  const alarms = alarmsOfAll(fleet);
  const from = (raiser: FleetAlarm["raisedBy"]): FleetAlarm[] =>
    alarms.filter(({ raisedBy }) => raisedBy === raiser).slice(0, all ? undefined : MOST_ON_OVERVIEW);
  const [own, theirs] = [from("fleet"), from("site")];
  return (
    <>
      <AlarmList site={ownPart(fleet)} alarms={own} />
      {theirs.length > 0 && (
        <Panel title="Alarms at the sites">
          <Table label="Sites' alarms" columns={columnsOf(sites)} rows={theirs} />
        </Panel>
      )}
      {own.length + theirs.length < alarms.length && <a href={href("alarms")}>See all {alarms.length} alarms</a>}
    </>
  );
}

export function FleetAlarmsView({ fleet, lost, params: [transmitter, name] }: FleetProps): VNode {
  const site = ownPart(fleet);
  // Where a notification leads.
  if (transmitter && name) {
    const alarm = fleet.alarms.find(
      (each) => each.raisedBy === "fleet" && each.transmitter === transmitter && each.alarm === name,
    );
    return (
      <>
        {alarm ? (
          <AlarmCard site={site} alarm={alarm} alone />
        ) : (
          <h1>{`${transmitter} · ${labelOf(name)}: not active`}</h1>
        )}
        <EventHistory site={site} only={{ transmitter, alarm: name }} />
      </>
    );
  }
  const sites = gather(fleet, lost);
  const isSure = sites.every(({ contact }) => contact === "online") && fleet.broker.connected && !lost;
  return (
    <>
      <h1 class="unseen">Alarms</h1>
      <FleetAlarms fleet={fleet} sites={sites} all />
      {!alarmsOfAll(fleet).length && (
        <p class="empty">
          {isSure ? (
            <Badge tone="fine" label="No alarm needs attention" />
          ) : (
            <Badge tone="unknown" label="None is known, but not every site is in contact" />
          )}
        </p>
      )}
      <EventHistory site={site} />
    </>
  );
}
