import { z } from "zod";
import type { Clock } from "../../base/clock.js";
import type { Notes } from "../../store/contract.js";
import { type Note, noteAt } from "../../store/notes.js";
import type { HttpConfig } from "../config.js";
import { digestOf, newSecret } from "./passwords.js";

const DAY_MS = 86_400_000;
const IDLE_LIMIT_MS = 30 * DAY_MS;
/** A board with no RTC resumes from a time that it saved, which may be a little behind. */
const CLOCK_SLACK_MS = DAY_MS;
export const MOST_SESSIONS_A_USER = 20;

/** `password` stands for the user's hash, so that a new password ends the old sessions. */
const savedSchema = z.array(
  z.object({ digest: z.string(), user: z.string(), password: z.string(), usedMs: z.number() }),
);
type Saved = z.output<typeof savedSchema>[number];

/** Logins, kept across restarts. Only digests are stored, so a copy of the store logs nobody in. */
export class Sessions {
  private sessions: Saved[] = [];
  /** When each was last used, on the monotonic clock. It ends when either clock says so. */
  private readonly usedMonoMs = new WeakMap<Saved, number>();
  private isRead = false;
  private readonly note: Note<Saved[]>;

  constructor(
    private readonly users: HttpConfig["users"],
    private readonly notes: Notes,
    private readonly clock: Clock,
  ) {
    this.note = noteAt(notes, "web.sessions", savedSchema);
    this.review();
  }

  /** Returns the secret for the cookie. Past the limit, the user's least used session ends. */
  open(user: string): string {
    this.review();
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
    this.review();
    const digest = digestOf(secret);
    const session = this.sessions.find((each) => each.digest === digest);
    // A clock that is behind the last use cannot say how long ago that was. The session waits for it to be set.
    if (!session || this.clock.wallMs() < session.usedMs - CLOCK_SLACK_MS) return undefined;
    this.usedMonoMs.set(session, this.clock.monoMs());
    // One write a day spares the SD card.
    if (this.clock.wallMs() - session.usedMs > DAY_MS) {
      session.usedMs = this.clock.wallMs();
      this.save();
    }
    return session.user;
  }

  close(secret: string): void {
    this.review();
    const digest = digestOf(secret);
    const index = this.sessions.findIndex((session) => session.digest === digest);
    if (index < 0) return;
    this.sessions.splice(index, 1);
    this.save();
  }

  /** Reads the stored sessions once that can be done, and ends for good those that are over. */
  private review(): void {
    const isReading = !this.isRead && !this.notes.isUnread?.();
    const newer = this.sessions;
    const stored = isReading ? (this.note.get() ?? []) : [];
    const all = [...stored.filter(({ digest }) => !newer.some((each) => each.digest === digest)), ...newer];
    this.isRead ||= isReading;
    this.sessions = all.filter(
      (each) => each.password === this.passwordOf(each.user) && this.idleMs(each) <= IDLE_LIMIT_MS,
    );
    if (this.sessions.length < all.length || (isReading && newer.length)) this.save();
  }

  private idleMs(session: Saved): number {
    const byWallMs = this.clock.wallMs() - session.usedMs;
    const usedMs = this.usedMonoMs.get(session) ?? this.clock.monoMs() - Math.max(0, byWallMs);
    this.usedMonoMs.set(session, usedMs);
    return Math.max(byWallMs, this.clock.monoMs() - usedMs);
  }

  private passwordOf(user: string): string {
    return digestOf(Object.hasOwn(this.users, user) ? (this.users[user]?.passwordHash.salt ?? "") : "");
  }

  private save(): void {
    this.note.set(this.sessions);
  }
}
