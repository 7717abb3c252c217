import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { formatDuration } from "../../../base/format.js";
import type { TransmitterStatus } from "../../api/contract.js";
import { session, urlOf } from "../data/api.js";
import { useApi } from "../data/hooks.js";
import { lastEvent } from "../data/live.js";
import { useStore } from "../data/store.js";
import { Choice, CsvLink, Panel } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import type { Range } from "../parts/pen.js";
import { inPanelOrder } from "../transmitter/meters.js";
import { spellsOf } from "./spells.js";
import { Trend } from "./trend.js";

const HOUR_MS = 3_600_000;
const PERIODS = [
  { label: "10 min", hours: 1 / 6 },
  { label: "1 h", hours: 1 },
  { label: "6 h", hours: 6 },
  { label: "24 h", hours: 24 },
  { label: "7 d", hours: 7 * 24 },
  { label: "30 d", hours: 30 * 24 },
  { label: "1 y", hours: 365 * 24 },
  { label: "2 y", hours: 730 * 24 },
] as const;
const POINTS = 400;
const LEAST_REFRESH_MS = 5000;
const MOST_REFRESH_MS = 600_000;
const MAIN_SERIES = ["mask_margin", "forward_power", "vswr", "temperature"];

export function Trends({ status }: { status: TransmitterStatus }): VNode {
  const { id: transmitter, limits, alarms } = status;
  // The demo has only just begun its record.
  const [period, setPeriod] = useState<(typeof PERIODS)[number]>(PERIODS[session.value?.demo ? 0 : 1]);
  const [zoom, setZoom] = useState<Range>();
  const [all, setAll] = useState(false);
  // By the daemon's clock, since a browser's may be wrong.
  const nowMs = Date.parse(status.time);
  const periodMs = period.hours * HOUR_MS;
  const refresh = `${Math.floor(nowMs / Math.min(Math.max(periodMs / POINTS, LEAST_REFRESH_MS), MOST_REFRESH_MS))} ${useStore(lastEvent)?.seq}`;
  const whole = useMemo((): Range => [(nowMs - periodMs) / 1e3, nowMs / 1e3], [period, refresh]);
  const x = zoom ?? whole;
  const [from, to] = x.map((seconds) => String(Math.round(seconds * 1e3)));
  const { data: history, error } = useApi(
    "GET transmitters/:transmitter/history",
    { transmitter, query: { from, to, points: POINTS } },
    `${from} ${to}`,
    period.label,
  );

  const names = inPanelOrder(history?.series.map(({ name }) => name) ?? []);
  const main = names.filter((name) => MAIN_SERIES.includes(name));
  const charts = useMemo(() => {
    if (!history) return [];
    const spells = spellsOf(
      history.events,
      alarms.filter(({ active }) => active),
    );
    return (all || !main.length ? names : main).map((name) => {
      const series = history.series.find((each) => each.name === name);
      const levels = (limits[name] ?? []).filter(({ side }) => side !== "at");
      return series && <Trend key={name} {...{ history, series, spells, whole, x }} limits={levels} onZoom={setZoom} />;
    });
  }, [history, all, zoom]);

  const tools = (
    <>
      <Choice
        label="Period"
        options={PERIODS}
        chosen={zoom ? undefined : period}
        onChoose={(chosen) => {
          setPeriod(chosen);
          setZoom(undefined);
        }}
      />
      {main.length > 0 && names.length > main.length && (
        <button class="switch" aria-pressed={all} onClick={() => setAll(!all)}>
          All {names.length} series
        </button>
      )}
      <CsvLink href={urlOf("GET transmitters/:transmitter/history.csv", { transmitter, query: { from, to } })} />
    </>
  );
  return (
    <Panel title="Trends" tools={tools}>
      <Problem error={error} />
      {!error && !names.length && <p class="empty tall">{history ? "Nothing has been recorded yet." : "Loading…"}</p>}
      <div class="trends">{charts}</div>
      {history && names.length > 0 && (
        <ul class="key" aria-label="Key to the trends">
          <li class="key-mask">Mean of each {formatDuration(history.stepMs)}</li>
          <li class="key-spread">Least to most</li>
          <li class="key-limit">Warning limit</li>
          <li class="key-floor">Critical limit</li>
          <li class="key-flag">▼ Warning alarm</li>
          <li class="key-flag">■ Critical alarm</li>
          <li class="key-flag">A gap is time with no reading</li>
        </ul>
      )}
    </Panel>
  );
}
