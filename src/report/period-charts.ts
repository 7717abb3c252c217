/** A transmitter's time, margin and power across a period. */
import { type Account, type ReadingName, type State, statesIn } from "./account.js";
import { type Axis, boxPath, boxSample, chart, key, line, lineSample, numberAxis, shape } from "./chart.js";
import { type Html, markup } from "./html.js";
import { timeWriter } from "./times.js";

export const STATE_NAMES: Record<State, string> = {
  passing: "Passing",
  shouldersPassing: "Shoulders pass",
  failing: "Failing",
  unverified: "Not verified",
  offAir: "Off the air",
  unmonitored: "Unmonitored",
};
/** From the top of a bar down. */
const STACKED: State[] = ["failing", "offAir", "unverified", "unmonitored", "shouldersPassing", "passing"];
const MOST_TICKS = 11;
const HEIGHT = 135;

export function timeAxis({ days, slices, total }: Account, timeZone: string): Axis {
  const time = timeWriter(timeZone);
  const firsts = days.filter(({ name }) => name.endsWith("-01"));
  const marks =
    days.length === 1
      ? slices.map(({ fromMs }) => ({ at: fromMs, label: time(fromMs).slice(11, 16) }))
      : firsts.length > 3
        ? firsts.map(({ fromMs, name }) => ({ at: fromMs, label: name.slice(0, 7) }))
        : days.map(({ fromMs, name }) => ({ at: fromMs, label: name.slice(5) }));
  const every = days.length === 1 ? 4 * Math.ceil(marks.length / 4 / MOST_TICKS) : Math.ceil(marks.length / MOST_TICKS);
  const to = Math.max(total.toMs, total.fromMs + 1);
  return { from: total.fromMs, to, ticks: marks.filter((_, i) => i % every === 0) };
}

export function stateChart(spans: Account["days"], across: Axis): Html {
  const drawn = chart({
    description: "The share of time in each state",
    height: HEIGHT,
    across,
    up: numberAxis(0, 100, "Share of time, %", 2),
    draw: (x, y) =>
      spans.map(({ fromMs, toMs, seconds }) => {
        let percent = 100;
        const boxes = STACKED.filter((state) => seconds[state] > 0).map((state) => {
          const top = y(percent);
          percent -= (100 * seconds[state]) / seconds.elapsed;
          // A short failure is drawn thick enough to see, and over the rest.
          const bottom = Math.max(y(percent), state === "failing" ? top + 2 : 0);
          return shape(state, boxPath(x(fromMs), x(toMs), top, bottom));
        });
        return boxes.reverse();
      }),
  });
  const entries = statesIn(spans).map((state) => [boxSample(state), STATE_NAMES[state]] as const);
  return markup`<figure>${drawn}${key(entries)}</figure>`;
}

export interface ReadingChart {
  name: ReadingName;
  title: string;
  /** A level to draw a line at. */
  mark?: { value: number; label: string };
}

export function readingChart(
  { slices, total }: Account,
  across: Axis,
  { name, title, mark }: ReadingChart,
): Html | undefined {
  const whole = total.readings[name];
  if (!whole) return undefined;
  // With a little room, so that the mark does not lie on the frame.
  const room = mark ? Math.abs(whole.mean - mark.value) / 20 : 0;
  const ends = [whole.min, whole.max, ...(mark ? [mark.value - room, mark.value + room] : [])];
  const middlesMs = slices.map(({ fromMs, toMs }) => (fromMs + toMs) / 2);
  const means = slices.map(({ readings }) => readings[name]?.mean ?? null);
  const drawn = chart({
    description: `${title} across the period`,
    height: HEIGHT,
    across,
    up: numberAxis(Math.min(...ends), Math.max(...ends), `${title}, ${whole.unit}`, 5),
    draw(x, y) {
      const spreads = slices.map(({ fromMs, toMs, readings: { [name]: each } }) =>
        each ? boxPath(x(fromMs), x(toMs), y(each.max) - 0.5, y(each.min) + 0.5) : "",
      );
      return [
        shape("spread", spreads.join("")),
        mark && line("mark", [across.from, across.to], [mark.value, mark.value], x, y),
        line("mean", middlesMs, means, x, y),
      ];
    },
  });
  const explained = key([
    [lineSample("mean"), "Mean"],
    [boxSample("spread"), "Least to greatest"],
    mark !== undefined && [lineSample("mark"), mark.label],
  ]);
  return markup`<figure>${drawn}${explained}</figure>`;
}
