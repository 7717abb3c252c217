/** What the FCC's clocks keep across restarts. It is one note for the whole site, so that a save is one write. */
import { z } from "zod";
import type { Notes } from "../../store/contract.js";

const KEY = "fcc-clocks";

const times = {
  watchedSince: z.number(),
  lastOnAir: z.number().optional(),
  silentSince: z.number().optional(),
  pilotMeasured: z.number().optional(),
};

/** Times are wall-clock milliseconds. Stored as it is: add fields, and never rename one. */
const account = z.object({
  times: z.object(times),
  pilot: z.object({ errorHz: z.number(), uncertaintyHz: z.number() }).optional(),
  entry: z
    .object({ day: z.iso.date(), user: z.string(), errorHz: z.number().optional(), note: z.string().optional() })
    .optional(),
});

const ledger = z.object({ seenMs: z.number(), accounts: z.record(z.string(), account) });

export type Account = z.output<typeof account>;
export type Ledger = z.output<typeof ledger>;
export type TimeName = keyof typeof times;
export const TIME_NAMES = Object.keys(times) as TimeName[];

export const readLedger = (notes: Notes): Ledger | undefined => ledger.safeParse(notes.get(KEY)).data;

export const writeLedger = (notes: Notes, value: Ledger): void => notes.set(KEY, value);
