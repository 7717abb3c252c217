import type { VNode } from "preact";
import { type Finding, rankOf, rowFinding } from "../parts/condition.js";
import { type Column, Panel, Table } from "../parts/layout.js";
import { Badge } from "../parts/marks.js";
import { nameOf, rowText } from "../parts/words.js";
import type { Gathered } from "./sites.js";

/** The view is drawn again each second. */
const MOST_ROWS = 200;

interface Checked {
  finding: Finding;
  who: string;
  text: string;
}

const COLUMNS: Column<Checked>[] = [
  { heading: "Check", cell: ({ finding }) => <Badge {...finding} /> },
  { heading: "Transmitter", cell: ({ who }) => who },
  { heading: "Result", kind: "prose", cell: ({ text }) => text },
];

/** The measurements' rows of every site. */
export function FleetChecks({ sites }: { sites: readonly Gathered[] }): VNode | null {
  const all = sites.flatMap(({ name, transmitters }) =>
    transmitters.flatMap((status) =>
      (status.rows ?? []).map((row) => ({
        finding: rowFinding(row, status),
        who: `${nameOf(status)} · ${name}`,
        text: rowText(row),
      })),
    ),
  );
  if (!all.length) return null;
  const rows = all.sort((a, b) => rankOf(a.finding.tone) - rankOf(b.finding.tone)).slice(0, MOST_ROWS);
  const which = rows.length < all.length ? `the worst ${rows.length} of ${all.length}` : "worst first";
  return (
    <Panel title={`Further checks, ${which}`}>
      <Table label="Further checks" columns={COLUMNS} rows={rows} />
    </Panel>
  );
}
