import type { VNode } from "preact";
import { labelOf } from "../../../base/labels.js";
import type { Evidence, SiteStatus, TimedPlot } from "../../api/contract.js";
import { useApi } from "../data/hooks.js";
import { whoIs } from "../data/site.js";
import { type Column, Panel, Table } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { NO_VALUE, valueText } from "../parts/words.js";
import type { ViewProps } from "../shell/view.js";
import { Spectrum, VerdictLine } from "../spectrum/spectrum.js";
import { inPanelOrder, switchText } from "../transmitter/meters.js";

/** Only their numbers are kept, and those say nothing without their text. */
const NAMES = ["short_name", "tsid", "vct_tsid"];

interface Props {
  site: SiteStatus;
  evidence: Evidence;
}

function Saved({ title, plot, beside }: { title: string; plot: TimedPlot; beside: TimedPlot | null }): VNode {
  return (
    <Panel title={title} tools={<Time at={plot.time} dated />}>
      <VerdictLine plot={plot} />
      <Spectrum plot={plot} beside={beside ?? undefined} />
    </Panel>
  );
}

function Readings({ site, evidence }: Props): VNode | null {
  const { violation } = evidence;
  const readings = evidence.readings.filter(({ name }) => !NAMES.includes(name));
  const limits = site.transmitters.find(({ id }) => id === violation.transmitter)?.limits;
  if (!readings.length) return null;
  const of = (name: string): Evidence["readings"] =>
    readings.filter((each) => each.name === name).sort((a, b) => a.time.localeCompare(b.time));
  const distanceMs = ({ time }: { time: string }): number => Math.abs(Date.parse(time) - Date.parse(violation.time));
  const column = (
    heading: string,
    pick: (all: Evidence["readings"]) => Evidence["readings"][number] | undefined,
  ): Column<string> => ({
    heading,
    kind: "number",
    cell: (name) => {
      const reading = pick(of(name));
      if (!reading || reading.value === null) return NO_VALUE;
      const { value, unit } = reading;
      return switchText(name, value, unit, limits?.[name]) ?? valueText(name, value, unit);
    },
  });
  const columns = [
    { heading: "Reading", cell: labelOf },
    column("Earliest kept", (all) => all[0]),
    column("At the violation", (all) => all.sort((a, b) => distanceMs(a) - distanceMs(b))[0]),
    column("Latest kept", (all) => all.at(-1)),
  ];
  return (
    <Panel title="Meters around that time">
      <Table
        label="Meter readings"
        columns={columns}
        rows={inPanelOrder([...new Set(readings.map(({ name }) => name))])}
        dense
      />
    </Panel>
  );
}

/** The trace that raised an alarm, beside the last one that passed, on one scale. */
export function SavedTraces({ site, evidence }: Props): VNode {
  const { violation, lastGood } = evidence;
  return (
    <>
      <div class="pair">
        <Saved title="At the alarm" plot={violation} beside={lastGood} />
        {lastGood ? (
          <Saved title="Last good sweep" plot={lastGood} beside={violation} />
        ) : (
          <Panel title="Last good sweep">
            <p class="empty tall">No passing sweep was kept from before this alarm.</p>
          </Panel>
        )}
      </div>
      <Readings site={site} evidence={evidence} />
    </>
  );
}

export function EvidenceView({ site, params: [seq = ""] }: ViewProps): VNode {
  const { data, error } = useApi("GET events/:seq/evidence", { seq });
  return (
    <>
      <div class="heading">
        <div>
          <h1>Saved trace{data && ` of ${whoIs(site, data.violation.transmitter)}`}</h1>
          <p>{data?.event?.message}</p>
        </div>
      </div>
      <Problem error={error} />
      {data && <SavedTraces site={site} evidence={data} />}
    </>
  );
}
