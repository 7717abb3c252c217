import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { useStore } from "../data/store.js";
import { theme } from "../shell/theme.js";
import { readPalette } from "./palette.js";
import { Pen, type Range } from "./pen.js";

/** The frame's distance from the chart's sides. styles/charts.css lines the waterfall up with it. */
const LEFT_REM = 2.75;
const RIGHT_REM = 0.75;

interface ChartProps {
  /** What the picture says, for those who cannot see it. */
  label: string;
  /** All that there is, and the part in view. */
  whole: Range;
  x: Range;
  y: Range;
  /** In place of round numbers. */
  xTicks?: number[];
  yText: (value: number) => string;
  /** With this, x is in seconds since 1970. */
  time?: { zone: string | undefined };
  /** How far an arrow key moves the cursor. */
  step: number;
  draw: (pen: Pen) => void;
  onCursor: (x: number | undefined) => void;
  onZoom: (x: Range | undefined) => void;
}

const TIME_TICKS = [
  [86400 * 28, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [86400, "{MMM} {D}", "\n{YYYY}", null, null, null, null, null, 1],
  [60, "{HH}:{mm}", "\n{MMM} {D}", null, "\n{MMM} {D}", null, null, null, 1],
  [0.001, "{HH}:{mm}:{ss}", "\n{MMM} {D}", null, "\n{MMM} {D}", null, null, null, 1],
];

function optionsFor(props: () => ChartProps): Omit<uPlot.Options, "width" | "height"> {
  const palette = readPalette();
  const { rem } = palette;
  const { time, xTicks } = props();
  const zone = time?.zone;
  const axis = {
    stroke: palette.soft,
    font: `${Math.round(0.72 * rem)}px ${palette.family}`,
    grid: { stroke: palette.grid, width: 1 },
    ticks: { show: false },
  };
  return {
    padding: [0.5 * rem, RIGHT_REM * rem, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 6 } },
    ...(zone && { tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1e3), zone) }),
    series: [{}, { paths: () => null, points: { show: false } }],
    scales: {
      x: { time: !!time, range: () => [...props().x] },
      y: { range: () => [...props().y] },
    },
    axes: [
      {
        ...axis,
        size: (time ? 2.4 : 1.5) * rem,
        space: (time ? 4.5 : 3.5) * rem,
        ...(time && { values: TIME_TICKS }),
        ...(xTicks && { splits: xTicks }),
      },
      { ...axis, size: LEFT_REM * rem, space: 2 * rem, values: (_, ticks) => ticks.map(props().yText) },
    ],
    hooks: {
      draw: [(plot) => new Pen(plot, palette).use(props().draw)],
      setCursor: [(plot) => props().onCursor(cursorOf(plot))],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (width > 0) props().onZoom([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}

function cursorOf(plot: uPlot): number | undefined {
  const { left = -1 } = plot.cursor;
  return left < 0 ? undefined : plot.posToVal(left, "x");
}

function onKey(event: KeyboardEvent, plot: uPlot, { x: [from, to], whole, step, onZoom }: ChartProps): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const at = cursorOf(plot) ?? (from + to + step) / 2;
  const moveTo = (x: number): void => {
    if (x >= from && x <= to) plot.setCursor({ left: plot.valToPos(x, "x"), top: 0 });
  };
  const zoom = (factor: number): void => {
    const range = [Math.max(whole[0], at - (at - from) * factor), Math.min(whole[1], at + (to - at) * factor)] as const;
    if (range[0] === whole[0] && range[1] === whole[1]) onZoom(undefined);
    else if (range[1] - range[0] >= step) onZoom(range);
  };
  const move = event.shiftKey ? step / 10 : step;
  if (event.key === "ArrowLeft") moveTo(at - move);
  else if (event.key === "ArrowRight") moveTo(at + move);
  else if (event.key === "+" || event.key === "=") zoom(0.5);
  else if (event.key === "-") zoom(2);
  else if (event.key === "0" || event.key === "Escape") onZoom(undefined);
  else return;
  event.preventDefault();
}

/** uPlot's axes, cursor and drag, about a picture that `draw` paints. It repaints when `draw` or a range changes. */
export function Chart(props: ChartProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const latest = useRef(props);
  latest.current = props;
  const { x, y, draw, time } = props;
  // uPlot draws no axis without data, so it is given the corners.
  const corners = (): uPlot.AlignedData => [[...latest.current.x], [...latest.current.y]];

  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    let rem = 0;
    const fit = (): void => {
      if (rem === readPalette().rem) return plot.current?.setSize(size());
      rem = readPalette().rem;
      plot.current?.destroy();
      plot.current = new uPlot({ ...optionsFor(() => latest.current), ...size() }, corners(), element);
    };
    const observer = new ResizeObserver(fit);
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.current?.destroy();
      plot.current = null;
    };
  }, [useStore(theme), time?.zone]);
  useLayoutEffect(() => plot.current?.setData(corners()), [draw, ...x, ...y]);

  return (
    <div
      ref={box}
      class="chart"
      role="img"
      aria-label={props.label}
      tabIndex={0}
      onKeyDown={(event) => plot.current && onKey(event, plot.current, props)}
      onDblClick={() => props.onZoom(undefined)}
    />
  );
}
