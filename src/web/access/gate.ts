/** Who a request is from. */
import type { IncomingHttpHeaders } from "node:http";
import type { Clock } from "../../base/clock.js";
import type { Notes } from "../../store/contract.js";
import type { HttpConfig } from "../config.js";
import { type Caller, HttpError } from "../shell/route.js";
import { Attempts } from "./attempts.js";
import { digestOf, isPassword } from "./passwords.js";
import { Sessions } from "./sessions.js";

const FAILURES_AN_ADDRESS = 5;
const FAILURES_A_USER = 20;
const MOST_WAITING = 8;
/** The longest that browsers allow. The daemon ends an unused session much sooner. */
const COOKIE_SECONDS = 400 * 86_400;

export class Gate {
  readonly loginRequired: boolean;
  private readonly cookieName: string;
  private readonly sessions: Sessions;
  private readonly byAddress: Attempts;
  private readonly byUser: Attempts;
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly http: HttpConfig,
    name: string,
    notes: Notes,
    clock: Clock,
  ) {
    this.loginRequired = Object.keys(http.users).length > 0;
    // Cookies ignore ports, and an engineer may have tunnels to several sites on localhost.
    this.cookieName = `maskwatch_${name}`;
    this.sessions = new Sessions(http.users, notes, clock);
    this.byAddress = new Attempts(FAILURES_AN_ADDRESS, clock);
    this.byUser = new Attempts(FAILURES_A_USER, clock);
  }

  callerOf(headers: IncomingHttpHeaders): Caller | undefined {
    if (!this.loginRequired) return { by: "nothing", name: "local", role: "operator" };
    const bearer = /^bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
    if (bearer !== undefined) {
      const digest = digestOf(bearer);
      const found = Object.entries(this.http.tokens).find(([, token]) => token.digest === digest);
      if (found) return { by: "token", name: found[0], role: found[1].role };
    }
    const name = this.sessions.userOf(this.secretIn(headers)) ?? "";
    const user = this.http.users[name];
    return user && { by: "login", name, role: user.role };
  }

  /** Returns the caller, and the Set-Cookie header of a new session. */
  async login(
    given: string,
    password: string,
    address: string,
    headers: IncomingHttpHeaders,
  ): Promise<[Caller, string]> {
    // Phones capitalise the first letter, and add a space.
    const folded = given.trim().toLowerCase();
    const users = Object.entries(this.http.users);
    const found = users.find(([name]) => name === given) ?? users.find(([name]) => name.toLowerCase() === folded);
    const waitMs = Math.max(this.byAddress.waitMs(address), this.byUser.waitMs(folded));
    if (waitMs > 0 || this.waiting >= MOST_WAITING) {
      const seconds = Math.max(1, Math.ceil(waitMs / 1000));
      throw new HttpError(429, `Too many attempts. Try again in ${seconds} s.`, { "retry-after": String(seconds) });
    }
    const counted = [this.byAddress.count(address), this.byUser.count(folded)];
    const right = await this.inTurn(() => isPassword(password, found?.[1].passwordHash));
    if (!right || !found) throw new HttpError(401, "The name or the password is wrong.");
    for (const uncount of counted) uncount();
    const [name, { role }] = found;
    this.sessions.close(this.secretIn(headers));
    return [{ by: "login", name, role }, this.cookie(this.sessions.open(name), COOKIE_SECONDS, headers)];
  }

  /** Returns the Set-Cookie header that removes the session. */
  logout(headers: IncomingHttpHeaders): string {
    this.sessions.close(this.secretIn(headers));
    return this.cookie("", 0, headers);
  }

  /** One hash at a time bounds the memory, and leaves the rest of libuv's pool to the serial ports. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.waiting++;
    const result = this.queue.then(work).finally(() => this.waiting--);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private secretIn({ cookie = "" }: IncomingHttpHeaders): string {
    const start = `${this.cookieName}=`;
    const pair = cookie.split(/; */).find((each) => each.startsWith(start));
    return pair?.slice(start.length) ?? "";
  }

  private cookie(secret: string, seconds: number, { origin = "" }: IncomingHttpHeaders): string {
    const { publicUrl, tls } = this.http;
    const proxy = publicUrl === undefined ? undefined : new URL(publicUrl);
    const path = (proxy?.origin === origin && proxy.pathname.replace(/\/+$/, "")) || "/";
    const secure = tls || origin.startsWith("https:") ? "; Secure" : "";
    return `${this.cookieName}=${secret}; Path=${path}; Max-Age=${seconds}; HttpOnly; SameSite=Strict${secure}`;
  }
}
