/** Akima's bivariate interpolation (1974): a bicubic patch a cell, with slopes that do not overshoot at a bend. */

export type Surface = (x: number, y: number) => number;

type Line = readonly number[];
/** Indexed by x, then by y. */
type Grid = readonly Line[];

const at = <T>(items: readonly T[], i: number): T => items[i] as T;
const transpose = (grid: Grid): Grid => at(grid, 0).map((_, j) => grid.map((line) => at(line, j)));
const slopes = (axis: Line, values: Line): Line =>
  values.slice(1).map((value, i) => (value - at(values, i)) / (at(axis, i + 1) - at(axis, i)));

/** One more term at each end of a sequence, continuing it linearly. */
const continued = (line: Line): Line => [
  2 * at(line, 0) - at(line, 1),
  ...line,
  2 * at(line, line.length - 1) - at(line, line.length - 2),
];

/** Each axis rises and has three nodes or more. The surface reaches one cell beyond the table on every side. */
export function akimaSurface(tableXs: Line, tableYs: Line, table: Grid): Surface {
  const [xs, ys] = [widenAxis(tableXs), widenAxis(tableYs)];
  const tall = table.map((line) => widen(tableYs, line));
  const alongX = transpose(tall).map((line) => widen(tableXs, line));
  const z = transpose(alongX);

  const xSlopes = alongX.map((line) => slopes(xs, line));
  const ySlopes = z.map((line) => slopes(ys, line));
  const xWeights = xSlopes.map(weights);
  const yWeights = ySlopes.map(weights);
  const mixed = transpose(transpose(ySlopes).map((line) => continued(slopes(xs, line)))).map(continued);

  const [xRuns, yRuns] = [xSlopes.map(continued), ySlopes.map(continued)];
  const nodes = z.map((line, i) =>
    line.map((value, j) => {
      const [wx, wy] = [at(at(xWeights, j), i), at(at(yWeights, i), j)];
      const twists = [blend(at(mixed, i), j, wy), blend(at(mixed, i + 1), j, wy)];
      return { value, dx: blend(at(xRuns, j), i, wx), dy: blend(at(yRuns, i), j, wy), dxy: blend(twists, 0, wx) };
    }),
  );

  return (x, y) => {
    const [i, acrossX] = hermite(xs, x);
    const [j, acrossY] = hermite(ys, y);
    const edge = (k: number): [value: number, slope: number] => {
      const [a, b] = [at(at(nodes, i), k), at(at(nodes, i + 1), k)];
      return [acrossX(a.value, a.dx, b.value, b.dx), acrossX(a.dy, a.dxy, b.dy, b.dxy)];
    };
    return acrossY(...edge(j), ...edge(j + 1));
  };
}

/** The cell beyond an end is as wide as the second cell in from it. */
function widenAxis(axis: Line): Line {
  const last = axis.length - 1;
  return [at(axis, 0) - at(axis, 2) + at(axis, 1), ...axis, at(axis, last) + at(axis, last - 1) - at(axis, last - 2)];
}

function widen(axis: Line, values: Line): Line {
  const wide = widenAxis(axis);
  const run = continued(slopes(axis, values));
  const last = axis.length - 1;
  return [
    at(values, 0) - at(run, 0) * (at(axis, 0) - at(wide, 0)),
    ...values,
    at(values, last) + at(run, last + 1) * (at(wide, last + 2) - at(axis, last)),
  ];
}

/** For each node, the weight of the slope before it. The straighter side counts for more. */
function weights(lineSlopes: Line): Line {
  const m = continued(continued(lineSlopes));
  return m.slice(3).map((_, i) => {
    const bendBefore = Math.abs(at(m, i + 1) - at(m, i));
    const bendAfter = Math.abs(at(m, i + 3) - at(m, i + 2));
    return bendBefore + bendAfter < 1e-7 ? 0.5 : bendAfter / (bendBefore + bendAfter);
  });
}

function blend(line: Line, i: number, weight: number): number {
  return weight * at(line, i) + (1 - weight) * at(line, i + 1);
}

type Cubic = (start: number, startSlope: number, end: number, endSlope: number) => number;

/** The cell that holds a position, and the cubic through that cell's ends as evaluated there. */
function hermite(axis: Line, position: number): [cell: number, Cubic] {
  let cell = 0;
  while (cell < axis.length - 2 && position >= at(axis, cell + 1)) cell++;
  const width = at(axis, cell + 1) - at(axis, cell);
  const t = (position - at(axis, cell)) / width;
  return [
    cell,
    (start, startSlope, end, endSlope) =>
      start + (end - start) * t * t * (3 - 2 * t) + width * t * (1 - t) * (startSlope * (1 - t) - endSlope * t),
  ];
}
