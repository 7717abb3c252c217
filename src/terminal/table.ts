/** Rows as aligned columns. `rightAligned` says which columns hold numbers. */
export function table(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const pad = (cell: string, i: number): string =>
    rightAligned.includes(i) ? cell.padStart(widths[i] ?? 0) : cell.padEnd(widths[i] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** JSON for scripts, with decibels rounded to what a measurement can mean. */
export function toJson(value: unknown): string {
  const round = (key: string, item: unknown): unknown =>
    typeof item === "number" && /Dbm?$/.test(key) ? Number(item.toFixed(3)) : item;
  return JSON.stringify(value, round, 2);
}
