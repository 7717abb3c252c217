/** Evidence and saved traces, as deflated JSON that gives back every number exactly. */
import { deflateSync, inflateSync } from "node:zlib";
import type { Database } from "./database.js";
import type { Evidence, StoredSweep } from "./queries.js";

export type TraceKind = "reference" | "last_good";

function tag(_: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (!(value instanceof Float64Array)) return value;
  const bytes = Buffer.alloc(value.byteLength);
  value.forEach((each, i) => bytes.writeDoubleLE(each, 8 * i));
  return { $float64: bytes.toString("base64") };
}

function untag(_: string, value: unknown): unknown {
  const { $number, $float64 } = (value ?? {}) as Record<string, unknown>;
  if (typeof $number === "string") return Number($number);
  if (typeof $float64 !== "string") return value;
  const bytes = Buffer.from($float64, "base64");
  return Float64Array.from({ length: bytes.length / 8 }, (_, i) => bytes.readDoubleLE(8 * i));
}

const pack = (value: unknown): Buffer => deflateSync(JSON.stringify(value, tag), { level: 3 });
const unpack = (bytes: Buffer): unknown => JSON.parse(inflateSync(bytes).toString(), untag);

/** The oldest evidence makes room for the newest. */
export function writeEvidence(db: Database, { readings, ...sweeps }: Evidence, mostBytes: number): void {
  db.run("INSERT OR REPLACE INTO evidence VALUES (?, ?, ?)", sweeps.seq, pack(sweeps), pack(readings));
  const sql = `DELETE FROM evidence WHERE seq < @seq AND seq IN (SELECT seq FROM
    (SELECT seq, sum(length(sweeps) + length(readings)) OVER (ORDER BY seq DESC) AS bytes FROM evidence)
    WHERE bytes > @mostBytes)`;
  db.run(sql, { seq: sweeps.seq, mostBytes });
}

export function readEvidence(db: Database, seq: number): Evidence | undefined {
  const sql = `SELECT sweeps, readings FROM evidence
    WHERE seq IN (@seq, (SELECT raised_seq FROM events WHERE seq = @seq)) ORDER BY seq DESC LIMIT 1`;
  const [row] = db.rows<{ sweeps: Buffer; readings: Buffer }>(sql, { seq });
  return row && ({ ...(unpack(row.sweeps) as object), readings: unpack(row.readings) } as Evidence);
}

export function writeTrace(db: Database, transmitter: string, kind: TraceKind, sweep: StoredSweep | undefined): void {
  if (sweep) db.run("INSERT OR REPLACE INTO traces VALUES (?, ?, ?)", transmitter, kind, pack(sweep));
  else db.run("DELETE FROM traces WHERE transmitter = ? AND kind = ?", transmitter, kind);
}

export function readTrace(db: Database, transmitter: string, kind: TraceKind): StoredSweep | undefined {
  const sql = "SELECT sweep FROM traces WHERE transmitter = ? AND kind = ?";
  const [row] = db.rows<{ sweep: Buffer }>(sql, transmitter, kind);
  return row && (unpack(row.sweep) as StoredSweep);
}
