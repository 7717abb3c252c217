import type { VNode } from "preact";
import { ActionButton, HoldButton } from "../alarms/action.js";
import { Until } from "../alarms/maintenance.js";
import { call } from "../data/api.js";
import { actor } from "../data/operator.js";
import { alarmTone, worstTone } from "../parts/condition.js";
import { type Column, Panel, Table } from "../parts/layout.js";
import { Badge } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { counted, nameOf, NO_VALUE } from "../parts/words.js";
import { FleetChecks } from "./further-checks.js";
import { alarmsOfAll, type FleetProps, gather, type Gathered } from "./sites.js";

function Actions({ site: { id, name, contact, listed, maintenance } }: { site: Gathered }): VNode {
  const forget = async (): Promise<unknown> =>
    confirm(`Forget ${name}? Nobody will be paged for it, unless it publishes again.`) &&
    call("POST sites/:site/forget", { site: id, body: actor() });
  return (
    <div class="tools">
      {maintenance ? (
        <>
          <span>
            In maintenance <Until hold={maintenance} />
          </span>
          <ActionButton
            label="End maintenance"
            act={() => call("POST transmitters/:transmitter/maintenance/end", { transmitter: id, body: actor() })}
          />
        </>
      ) : (
        <HoldButton
          label="Maintenance…"
          title={`Maintenance at ${name}`}
          explanation="The fleet pages nobody if this site is lost. If it is lost when the time ends, that is raised again."
          confirm="Start maintenance"
          act={(body) => call("POST transmitters/:transmitter/maintenance", { transmitter: id, body })}
        />
      )}
      {contact === "lost" && !listed && <ActionButton label="Forget…" act={forget} />}
    </div>
  );
}

function alarmCount(site: Gathered): VNode | string {
  const active = alarmsOfAll(site).filter((alarm) => alarm.active);
  if (!active.length) return site.contact === "online" ? "None" : "Not known";
  return <Badge tone={worstTone(active.map(alarmTone))} label={counted(active.length, "alarm")} />;
}

const COLUMNS: Column<Gathered>[] = [
  { heading: "Site", cell: ({ name, url }) => (url ? <a href={url}>{name}</a> : name) },
  { heading: "Contact", cell: ({ finding }) => <Badge {...finding} /> },
  { heading: "Alarms", cell: alarmCount },
  { heading: "Transmitters", kind: "prose", cell: (site) => site.transmitters.map(nameOf).join(", ") || NO_VALUE },
  { heading: "Last heard", cell: ({ lastHeard }) => (lastHeard ? <Time at={lastHeard} /> : "Never") },
  { heading: "Id", cell: ({ id }) => id },
  { heading: "Version", cell: ({ version }) => version ?? NO_VALUE },
  // Rows move as sites worsen. The key keeps an open dialog from passing to another site.
  { heading: "Actions", cell: (site) => <Actions key={site.id} site={site} /> },
];

export function SitesView({ fleet, lost }: FleetProps): VNode {
  const sites = gather(fleet, lost);
  return (
    <>
      <h1 class="unseen">Sites</h1>
      <Panel title={`${counted(fleet.sites.length, "site")}, worst first`}>
        <Table label="Sites" columns={COLUMNS} rows={sites} />
      </Panel>
      <FleetChecks sites={sites} />
    </>
  );
}
