import { isoTime } from "../../base/format.js";
import { lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";
import type { Judged, Verdict } from "../../spectrum/assessment.js";
import { relativeDb, type Responses } from "../../spectrum/plot.js";
import type { Waterfall, WaterfallRow } from "../api/contract.js";

export const MOST_ROWS = 120;
const BEYOND_EDGE_HZ = 6.5e6;
const COLUMN_HZ = 50e3;
const EMPTY = -(2 ** 15);

interface Row {
  wallMs: number;
  verdict: Verdict;
  levelDb: Int16Array;
}

function viewOf({ wallMs, verdict, levelDb }: Row): WaterfallRow {
  return { time: isoTime(wallMs), verdict, levelDb: Array.from(levelDb, (db) => (db === EMPTY ? null : db)) };
}

/** A transmitter's recent sweeps, small enough to keep with nobody watching. */
export class RecentSweeps {
  private readonly startHz: number;
  private readonly stopHz: number;
  private readonly rows: Row[] = [];
  /** The last that there was, so that going off the air shows as the signal falling away. */
  private referenceDb = NaN;

  constructor(channel: number) {
    this.startHz = lowerEdgeHz(channel) - BEYOND_EDGE_HZ;
    this.stopHz = upperEdgeHz(channel) + BEYOND_EDGE_HZ;
  }

  /** Returns a way to see the new row. */
  add({ trace, assessment }: Judged, wallMs: number, responses: Responses): () => WaterfallRow {
    this.referenceDb = assessment.referenceDb ?? this.referenceDb;
    const points = relativeDb(trace, this.referenceDb, responses);
    const levelDb = new Int16Array((this.stopHz - this.startHz) / COLUMN_HZ).fill(EMPTY);
    let previous = Infinity;
    for (let i = 0; i < points.length; i++) {
      const column = Math.floor(((trace.frequencyHz[i] as number) - this.startHz) / COLUMN_HZ);
      const db = Math.round(points[i] as number);
      // A point also stands for the columns since the last one, where points are further apart than columns.
      for (let k = Math.max(0, Math.min(column, previous + 1)); k <= column && k < levelDb.length; k++) {
        if (db > (levelDb[k] as number)) levelDb[k] = db;
      }
      previous = column;
    }
    const row = { wallMs, verdict: assessment.verdict, levelDb };
    if (this.rows.push(row) > MOST_ROWS) this.rows.shift();
    return () => viewOf(row);
  }

  view(): Waterfall {
    return { startHz: this.startHz, stopHz: this.stopHz, rows: this.rows.map(viewOf) };
  }
}
