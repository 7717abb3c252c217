import type { Logger } from "../../base/log.js";
import type { Gate } from "../access/gate.js";
import type { Session } from "../api/contract.js";
import * as requests from "../api/requests.js";
import { type Caller, HttpError, route, type Route } from "./route.js";

export function sessionRoutes(gate: Gate, demo: boolean, log: Logger): Route[] {
  const { loginRequired } = gate;
  const sessionOf = (caller?: Caller): Session => ({
    loginRequired,
    user: caller && loginRequired ? caller.name : null,
    role: caller?.role ?? null,
    demo,
  });
  return [
    route("GET session", { summary: "Who is calling", role: "anyone", handle: ({ caller }) => sessionOf(caller) }),
    route("POST login", {
      summary: "Log in, and get a session cookie",
      role: "anyone",
      body: requests.login,
      async handle({ body, request: { ip, headers }, reply }) {
        if (!loginRequired) throw new HttpError(400, "There are no users, so no login is needed.");
        const [caller, cookie] = await gate.login(body.user, body.password, ip, headers).catch((error: unknown) => {
          // Not the name: it may be a password typed in the wrong box.
          if (error instanceof HttpError && error.status === 401)
            log.warn({ address: ip }, `A login from ${ip} failed`);
          throw error;
        });
        log.info({ user: caller.name, address: ip, action: "login" }, `${caller.name} logged in`);
        void reply.header("set-cookie", cookie);
        return sessionOf(caller);
      },
    }),
    route("POST logout", {
      summary: "End the session",
      role: "anyone",
      handle({ caller, request: { ip, headers }, reply }) {
        void reply.header("set-cookie", gate.logout(headers));
        if (caller?.by !== "login") return sessionOf(caller);
        log.info({ user: caller.name, address: ip, action: "logout" }, `${caller.name} logged out`);
        return sessionOf();
      },
    }),
  ];
}
