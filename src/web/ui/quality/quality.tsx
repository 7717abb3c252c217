import type { VNode } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import { figure, withMinus } from "../../../base/format.js";
import type { Findings } from "../../../iq/figures.js";
import { type QualityChart, qualityCharts, qualityFacts } from "../../../iq/wording.js";
import type { TransmitterStatus } from "../../api/contract.js";
import { useApi } from "../data/hooks.js";
import { Chart } from "../parts/chart.js";
import { Panel } from "../parts/layout.js";
import { Notice, Problem } from "../parts/marks.js";
import { tint } from "../parts/palette.js";
import type { Pen, Point, Range } from "../parts/pen.js";
import { Time } from "../parts/time.js";

const shown = (value: number): string => withMinus(figure(value));

function Curve({ chart }: { chart: QualityChart }): VNode {
  const { title, xTitle, yTitle, xs, ys, xRange, yRange, xTicks } = chart;
  const [zoom, setZoom] = useState<Range>();
  const [cursor, setCursor] = useState<number>();
  const draw = useCallback(
    (pen: Pen) => {
      const points = xs.map((x, i): Point => [x, ys[i] ?? NaN]);
      if (xTicks) pen.area([[xRange[0], 0], ...points, [xRange[1], 0]], tint(pen.palette.trace, 0.3));
      pen.line(points, { colour: pen.palette.ink, width: 1.25 });
    },
    [chart],
  );
  const [first = 0, second = 1] = xs;
  const at = Math.round(((cursor ?? NaN) - first) / (second - first));
  const [x, y] = [xs[at], ys[at]];
  return (
    <figure class="trend">
      <h3>{title}</h3>
      <p>{x === undefined || y === undefined ? yTitle : `${shown(y)} ${yTitle} at ${shown(x)}`}</p>
      <Chart
        label={`${title}: ${yTitle} against ${xTitle}`}
        whole={xRange}
        x={zoom ?? xRange}
        y={yRange}
        xTicks={xTicks}
        yText={shown}
        step={(xRange[1] - xRange[0]) / 72}
        draw={draw}
        onCursor={setCursor}
        onZoom={setZoom}
      />
      <figcaption>{xTitle}</figcaption>
    </figure>
  );
}

export function QualityFindings({ quality, curves, noQuality }: Findings): VNode {
  const charts = useMemo(() => (curves ? qualityCharts(curves) : []), [curves]);
  if (!quality) return <Notice tone="unknown">There is no SNR. {noQuality}</Notice>;
  return (
    <div class="quality">
      <p>{quality.finding}</p>
      <dl class="readout">
        {qualityFacts(quality).map(([label, text]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      <div class="curves">
        {charts.map((chart) => (
          <Curve key={chart.title} chart={chart} />
        ))}
      </div>
    </div>
  );
}

function LatestCapture({ status, taken }: { status: TransmitterStatus; taken: string }): VNode {
  const { data, error } = useApi("GET transmitters/:transmitter/quality", { transmitter: status.id }, taken);
  if (error) return <Problem error={error} />;
  return data?.capture ? <QualityFindings {...data.capture} /> : <p class="empty">Loading the capture…</p>;
}

/** Only where the transmitter has a receiver. A stale capture is not drawn, since it would pass for the present. */
export function LiveQuality({ status }: { status: TransmitterStatus }): VNode | null {
  const receiver = status.devices.find(({ name }) => name === "quality");
  // A site's own meter may have that name, but it has no such limit.
  if (!receiver || !status.limits.equalized_snr) return null;
  const { up, lastSuccess, lastError } = receiver;
  const taken = lastSuccess && (
    <span class="fine-print">
      Captured at <Time at={lastSuccess} dated={!up} />
    </span>
  );
  return (
    <Panel title="Signal quality" tools={taken}>
      {up && lastSuccess ? (
        <LatestCapture status={status} taken={lastSuccess} />
      ) : (
        <Notice tone="unknown">
          {lastSuccess ? "The last capture is stale." : "No capture has come yet."} {lastError?.message}
        </Notice>
      )}
    </Panel>
  );
}
