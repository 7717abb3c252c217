/** What the FCC's deadlines keep across restarts. It is one note for the whole site, so that a save is one write. */
import { z } from "zod";
import type { Notes } from "../../store/contract.js";
import { type Note, noteAt } from "../../store/notes.js";

const times = {
  watchedSince: z.number(),
  lastOnAir: z.number().optional(),
  silentSince: z.number().optional(),
  pilotMeasured: z.number().optional(),
};

/** Times are wall-clock milliseconds. Stored as it is: add fields, and never rename one. */
const account = z.object({
  times: z.object(times),
  /** To know it again under another name in the config. */
  station: z.object({ channel: z.number(), callSign: z.string().optional() }).optional(),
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

export const ledgerIn = (notes: Notes): Note<Ledger> => noteAt(notes, "fcc-clocks", ledger);
