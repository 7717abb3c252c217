import type { VNode } from "preact";
import { labelOf } from "../../../base/labels.js";
import type { SiteStatus } from "../../api/contract.js";
import { useApi } from "../data/hooks.js";
import { lastEvent } from "../data/live.js";
import { alarmsOf, whoIs } from "../data/site.js";
import { useStore } from "../data/store.js";
import { Tile } from "../overview/tile.js";
import { Missing, Panel } from "../parts/layout.js";
import { Badge, Problem } from "../parts/marks.js";
import { nameOf } from "../parts/words.js";
import { href } from "../shell/router.js";
import type { ViewProps } from "../shell/view.js";
import { SavedTraces } from "./evidence.js";
import { EventHistory } from "./history.js";
import { AlarmCard, AlarmList } from "./list.js";
import { MaintenanceButton, MaintenanceNotice } from "./maintenance.js";
import { Gaps, TestPage } from "./paging.js";

function EvidenceOf({ site, seq }: { site: SiteStatus; seq: number }): VNode | null {
  const { data, error, absent } = useApi("GET events/:seq/evidence", { seq: String(seq) });
  return data ? <SavedTraces site={site} evidence={data} /> : <Problem error={absent ? undefined : error} />;
}

/** Where a notification leads. The alarm may have cleared since, and is then no longer in the status. */
function OneAlarm({ site, transmitter, name }: { site: SiteStatus; transmitter: string; name: string }): VNode {
  const { data, error } = useApi("GET alarms", { query: { all: "true" } }, useStore(lastEvent));
  const alarm = [...alarmsOf(site), ...(data?.alarms ?? [])].find(
    (each) => each.transmitter === transmitter && each.alarm === name,
  );
  const status = site.transmitters.find(({ id }) => id === transmitter);

  if (!alarm && data) return <Missing what={`alarm “${labelOf(name)}” on ${whoIs(site, transmitter)}`} />;
  return (
    <>
      {status && <MaintenanceNotice status={status} />}
      <div class="bench">
        {alarm ? <AlarmCard site={site} alarm={alarm} alone /> : <h1>{labelOf(name)}</h1>}
        {status && (
          <ul class="tiles" aria-label="The transmitter now">
            <Tile status={status} href={href("transmitters", transmitter)} />
          </ul>
        )}
      </div>
      {!alarm && <Problem error={error} />}
      {alarm?.keepsEvidence && <EvidenceOf site={site} seq={alarm.raisedSeq} />}
      <EventHistory site={site} only={{ transmitter, alarm: name }} />
    </>
  );
}

export function AlarmsView({ site, lost, params: [transmitter, name] }: ViewProps): VNode {
  if (transmitter && name) return <OneAlarm site={site} transmitter={transmitter} name={name} />;
  const alarms = alarmsOf(site);
  return (
    <>
      <h1 class="unseen">Alarms</h1>
      {site.transmitters.map((status) => (
        <MaintenanceNotice key={status.id} status={status} />
      ))}
      <Panel title="Active alarms">
        <AlarmList site={site} alarms={alarms} />
        {!alarms.length && (
          <p class="empty">
            {lost ? (
              <Badge tone="unknown" label="Unknown: there were none at the last contact" />
            ) : (
              <Badge tone="fine" label="No alarm needs attention" />
            )}
          </p>
        )}
      </Panel>
      <Gaps site={site} />
      <TestPage />
      <EventHistory site={site} />
      <Panel title="Planned work">
        <ul class="planned">
          {site.transmitters.map((status) => (
            <li key={status.id}>
              {nameOf(status)}
              {status.maintenance ? (
                <Badge tone="held" label="In maintenance" />
              ) : (
                <MaintenanceButton status={status} />
              )}
            </li>
          ))}
        </ul>
      </Panel>
    </>
  );
}
