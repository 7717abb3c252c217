/** What the API and the commands need to know of reports before loading them. */
import type { Verdict } from "../spectrum/assessment.js";

/** A report runs nothing and fetches nothing. The file says so itself, for when it is opened from a disk. */
export const REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

export const CSV_TABLES = ["summary", "days", "alarms"] as const;
export type CsvTable = (typeof CSV_TABLES)[number];

export interface LiveProof {
  verdict: Verdict;
  fileName: string;
  html: string;
}
