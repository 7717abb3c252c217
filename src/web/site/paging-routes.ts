/** Whether a fault would reach anyone. */
import { ALARM } from "../../alarms/kinds.js";
import { isUnseen } from "../../config/gaps.js";
import { matches } from "../../outputs/notify/routes.js";
import { tryNotifiers } from "../../outputs/notify/test-page.js";
import * as requests from "../api/requests.js";
import { HttpError, route, type Route } from "../shell/route.js";
import type { WebServices } from "./services.js";

export function pagingRoutes({ config, clock }: Pick<WebServices, "config" | "clock">): Route[] {
  const { notify, routes, transmitters, http } = config;
  const notifiers = Object.keys(notify);
  const isPaged = (transmitter: string): boolean =>
    routes.length
      ? routes.some((each) => matches(each, { transmitter, alarm: ALARM.offAir.name, severity: "critical" }))
      : notifiers.length > 0;
  let isTesting = false;
  return [
    route("GET gaps", {
      summary: "The transmitters that could go off the air unseen, or with nobody paged",
      handle: () => ({
        notifiers,
        unseen: Object.entries(transmitters).flatMap(([id, transmitter]) => (isUnseen(transmitter) ? id : [])),
        unpaged: Object.keys(transmitters).filter((id) => !isPaged(id)),
      }),
    }),
    route("POST notify/test", {
      summary: "Send a test page through every notifier",
      body: requests.action,
      async handle({ request }) {
        if (!notifiers.length) throw new HttpError(409, "There is no notifier, so nobody can be paged.");
        if (isTesting) throw new HttpError(429, "A test page is on its way already.", { "retry-after": "5" });
        isTesting = true;
        const publicUrl = http.publicUrl ?? `${request.protocol}://${request.host}`;
        return { results: await tryNotifiers(config, { publicUrl, clock }).finally(() => (isTesting = false)) };
      },
    }),
  ];
}
