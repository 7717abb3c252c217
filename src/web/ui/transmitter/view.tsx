import type { VNode } from "preact";
import { formatHz, formatValue } from "../../../base/format.js";
import { lowerEdgeHz, upperEdgeHz } from "../../../rules/channels.js";
import type { SiteStatus, TransmitterStatus } from "../../api/contract.js";
import { ActiveAlarms } from "../alarms/list.js";
import { MaintenanceButton, MaintenanceNotice } from "../alarms/maintenance.js";
import { FEW_TILES } from "../overview/overview.js";
import { airOf, byUrgency, hasAnalyzer, marginTone, toneOf, verdictOf } from "../parts/condition.js";
import { Icon } from "../parts/icon.js";
import { Missing } from "../parts/layout.js";
import { Badge, Caveats, Figure } from "../parts/marks.js";
import { ageText, marginText, nameOf } from "../parts/words.js";
import { LiveQuality } from "../quality/quality.js";
import { href } from "../shell/router.js";
import type { ViewProps } from "../shell/view.js";
import { Trends } from "../trends/trends.js";
import { FurtherChecks, LikelyCause } from "./further-checks.js";
import { LiveSpectrum } from "./live-spectrum.js";
import { Meters } from "./meters.js";
import { Reports } from "./reports.js";
import { useSweeps, withSweep } from "./sweeps.js";

function Heading({ status }: { status: TransmitterStatus }): VNode {
  const { channel, mask, licensedPowerW, sweep, verdict, marginDb } = status;
  return (
    <>
      <div>
        <h1>{nameOf(status)}</h1>
        <p>
          Channel {channel} · {lowerEdgeHz(channel) / 1e6}–{formatHz(upperEdgeHz(channel))} · {mask}
          {licensedPowerW !== null && ` · licensed ${formatValue(licensedPowerW, "W")}`}
        </p>
      </div>
      <div class="verdict">
        <Badge {...airOf(status)} />
        <Badge {...verdictOf(status)} />
        {sweep && (
          <>
            <span>
              Margin <Figure text={marginText(marginDb, sweep.marginIsLowerBound)} tone={marginTone(status)} />
            </span>
            <span>Swept {ageText(sweep.ageMs)} ago</span>
            {verdict && <Caveats verdict={verdict} of={sweep} />}
          </>
        )}
      </div>
    </>
  );
}

function Transmitter({ site, reported }: { site: SiteStatus; reported: TransmitterStatus }): VNode {
  const sweeps = useSweeps(reported);
  const status = withSweep(reported, sweeps.plot);
  const siblings = site.transmitters.length <= FEW_TILES ? site.transmitters : [];
  return (
    <>
      <div class="heading">
        <Heading status={status} />
        <div class="tools">
          {siblings.length > 1 && (
            <nav class="choice" aria-label="Transmitters">
              {siblings.map((each) => (
                <a
                  key={each.id}
                  href={href("transmitters", each.id)}
                  aria-current={each === reported ? "page" : undefined}
                >
                  <span class={`badge ${toneOf(each)}`}>
                    <Icon name={toneOf(each)} />
                  </span>
                  {nameOf(each)}
                </a>
              ))}
            </nav>
          )}
          {!status.maintenance && <MaintenanceButton status={status} />}
        </div>
      </div>
      <MaintenanceNotice status={status} />
      <ActiveAlarms site={site} alarms={status.alarms.toSorted(byUrgency)} />
      <LikelyCause status={status} />
      <div class={hasAnalyzer(status) ? "bench" : undefined}>
        {hasAnalyzer(status) && <LiveSpectrum status={status} {...sweeps} />}
        <Meters status={status} main />
      </div>
      <LiveQuality status={status} />
      <Trends status={status} />
      <FurtherChecks status={status} />
      <Meters status={status} main={false} />
      <Reports status={status} />
    </>
  );
}

export function TransmitterView({ site, params: [id = ""] }: ViewProps): VNode {
  const status = site.transmitters.find((each) => each.id === id);
  return status ? <Transmitter site={site} reported={status} /> : <Missing what={`transmitter “${id}”`} />;
}
