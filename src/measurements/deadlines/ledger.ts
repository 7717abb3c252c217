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

/** `ours` is the later, and knows of a silence's start only if it saw the transmitter on the air. */
function joined(ours: Account, theirs: Account): Account {
  const { watchedSince, lastOnAir, silentSince } = ours.times;
  const earlierSilence = theirs.times.silentSince ?? (silentSince && theirs.times.lastOnAir);
  const times = {
    watchedSince: Math.min(watchedSince, theirs.times.watchedSince),
    silentSince: (lastOnAir === undefined ? earlierSilence : undefined) ?? silentSince,
  };
  return { ...theirs, ...ours, times: { ...theirs.times, ...ours.times, ...times } };
}

/** Adds what another folder's record knows. Writing over it would begin the licence's clock again. */
export function joinLedger(notes: Notes, other: Notes): void {
  const [ours, theirs] = [ledgerIn(notes).get(), ledgerIn(other).get()];
  if (!theirs) return;
  const accounts = { ...theirs.accounts };
  for (const [id, account] of Object.entries(ours?.accounts ?? {})) {
    accounts[id] = accounts[id] ? joined(account, accounts[id]) : account;
  }
  ledgerIn(notes).set({ seenMs: ours?.seenMs ?? theirs.seenMs, accounts });
}
