import type { VNode } from "preact";
import { listOf } from "../../../base/format.js";
import type { DeviceStatus, TransmitterStatus } from "../../api/contract.js";
import type { FleetStatus } from "../../api/fleet.js";
import { Overview } from "../overview/overview.js";
import type { TileProps } from "../overview/tile.js";
import { Notice } from "../parts/marks.js";
import { counted } from "../parts/words.js";
import { href } from "../shell/router.js";
import { FleetAlarms } from "./alarms.js";
import { type FleetProps, gather, type Gathered } from "./sites.js";

const MOST_NAMED = 5;
/** A site may have one, so its mask is unknown and not merely unmeasured. */
const UNHEARD = { name: "analyzer", up: false } as DeviceStatus;

/** Stands for a site of whose transmitters nothing is known, so that it counts against every answer. */
function standIn({ id, name, alarms }: Gathered): TransmitterStatus {
  const unknown = {
    licensedPowerW: null,
    contour: null,
    verdict: null,
    marginDb: null,
    sweep: null,
    maintenance: null,
  };
  const nothing = { time: "", channel: 0, readings: {}, limits: {}, devices: [UNHEARD] };
  return { ...unknown, ...nothing, site: id, id, callSign: name, mask: "simple", air: "unknown", alarms };
}

function tilesOf(site: Gathered): TileProps[] {
  const { name, url, transmitters, alarms } = site;
  if (!transmitters.length)
    return [{ status: standIn(site), href: url ?? undefined, caption: "No transmitter heard of" }];
  return transmitters.map((status) => ({
    status: { ...status, alarms: [...alarms, ...status.alarms] },
    href: url ? url + href("transmitters", status.id) : undefined,
    place: name,
  }));
}

function Contact({ fleet, sites }: { fleet: FleetStatus; sites: Gathered[] }): VNode {
  const { address, connected } = fleet.broker;
  if (!connected) {
    return <Notice tone="critical">The broker at {address} cannot be reached, so no site can be seen.</Notice>;
  }
  if (!sites.length) return <Notice tone="unknown">No site has published to the broker at {address} yet.</Notice>;
  const having = (contact: Gathered["contact"]): string[] =>
    sites.filter((site) => site.contact === contact).map(({ name }) => name);
  const named = (what: string, names: string[]): string =>
    names.length ? ` ${what}: ${names.length > MOST_NAMED ? names.length : listOf(names)}.` : "";
  const [lost, waiting] = [having("lost"), having("waiting")];
  return (
    <Notice tone={lost.length ? "critical" : waiting.length ? "unknown" : "fine"}>
      <p>
        <a href={href("sites")}>
          {having("online").length} of {counted(sites.length, "site")} in contact.
        </a>
        {named("Lost", lost)}
        {named("Not heard", waiting)}
      </p>
    </Notice>
  );
}

export function FleetOverview({ fleet, lost }: FleetProps): VNode {
  const sites = gather(fleet, lost);
  return (
    <>
      <h1 class="unseen">Overview</h1>
      {!lost && <Contact fleet={fleet} sites={sites} />}
      <FleetAlarms fleet={fleet} sites={sites} />
      {sites.length > 0 && <Overview tiles={sites.flatMap(tilesOf)} />}
    </>
  );
}
