import * as requests from "../api/requests.js";
import { noSuch } from "../shell/input.js";
import { route, type Route } from "../shell/route.js";
import type { WebServices } from "./services.js";

export function demoRoutes({ demo }: Pick<WebServices, "demo">): Route[] {
  if (!demo) return [];
  return [
    route("GET demo/faults", { summary: "The demo's simulated faults", handle: () => ({ faults: demo.faults() }) }),
    route("POST demo/faults/:name", {
      summary: "Start or stop a simulated fault",
      body: requests.fault,
      handle({ params: { name }, body }) {
        const names = demo.faults().map((fault) => fault.name);
        if (!names.includes(name)) throw noSuch("fault", name, names);
        demo.set(name, body.on);
        return { faults: demo.faults() };
      },
    }),
  ];
}
