import { z } from "zod";
import type { Clock } from "../../base/clock.js";
import type { Notes } from "../../store/contract.js";
import { type Note, noteAt } from "../../store/notes.js";
import type { HttpConfig } from "../config.js";
import { digestOf, newSecret } from "./passwords.js";

const DAY_MS = 86_400_000;
const IDLE_LIMIT_MS = 30 * DAY_MS;
export const MOST_SESSIONS_A_USER = 20;

/** `password` stands for the user's hash, so that a new password ends the old sessions. */
const savedSchema = z.array(
  z.object({ digest: z.string(), user: z.string(), password: z.string(), usedMs: z.number() }),
);
type Saved = z.output<typeof savedSchema>[number];

/** Logins, kept across restarts. Only digests are stored, so a copy of the store logs nobody in. */
export class Sessions {
  private sessions: Saved[];
  private readonly note: Note<Saved[]>;

  constructor(
    private readonly users: HttpConfig["users"],
    notes: Notes,
    private readonly clock: Clock,
  ) {
    this.note = noteAt(notes, "web.sessions", savedSchema);
    const saved = this.note.get() ?? [];
    this.sessions = saved.filter(({ user, password }) => password === this.passwordOf(user));
    if (this.sessions.length < saved.length) this.save();
  }

  /** Returns the secret for the cookie. Past the limit, the user's least used session ends. */
  open(user: string): string {
    const secret = newSecret();
    const own = this.sessions.filter((session) => session.user === user).sort((a, b) => a.usedMs - b.usedMs);
    const dropped = own.slice(0, 1 - MOST_SESSIONS_A_USER);
    this.sessions = this.sessions.filter((session) => !dropped.includes(session));
    this.sessions.push({
      digest: digestOf(secret),
      user,
      password: this.passwordOf(user),
      usedMs: this.clock.wallMs(),
    });
    this.save();
    return secret;
  }

  userOf(secret: string): string | undefined {
    const digest = digestOf(secret);
    const session = this.sessions.find((each) => each.digest === digest);
    const idleMs = this.clock.wallMs() - (session?.usedMs ?? 0);
    if (!session || idleMs > IDLE_LIMIT_MS) return undefined;
    // One write a day spares the SD card.
    if (idleMs > DAY_MS) {
      session.usedMs += idleMs;
      this.save();
    }
    return session.user;
  }

  close(secret: string): void {
    const digest = digestOf(secret);
    const index = this.sessions.findIndex((session) => session.digest === digest);
    if (index < 0) return;
    this.sessions.splice(index, 1);
    this.save();
  }

  private passwordOf(user: string): string {
    return digestOf(Object.hasOwn(this.users, user) ? (this.users[user]?.passwordHash.salt ?? "") : "");
  }

  private save(): void {
    this.note.set(this.sessions);
  }
}
