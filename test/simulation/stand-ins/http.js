/** node:http for the notifiers, with the service at the other end. Nothing leaves the process. */
import { EventEmitter } from "node:events";
import { stage } from "./stage.js";

export { STATUS_CODES } from "node:http";

/** By the signal of the request that carries it. */
export const notices = new WeakMap();

const REFUSAL = JSON.stringify({ code: 21211, message: "The 'To' number is not a valid phone number." });

/** What the two services that keep incidents make of a request: the severity now open for each alarm, or null. */
const INCIDENTS = {
  /** An incident is known by its whole key, so one that was opened under another site's id stays open. */
  pagerduty({ event_action: action, dedup_key: key, payload }, known, open) {
    if (action === "acknowledge") return [];
    const alarmOf = (each) => each.split("/").slice(2).join("/");
    open.delete(key);
    if (payload) open.set(key, payload.severity);
    return [[alarmOf(key), [...open].findLast(([each]) => alarmOf(each) === alarmOf(key))?.[1] ?? null]];
  },
  /** An alert that is not sent again lapses. */
  alertmanager(alerts, known) {
    const firing = alerts.filter(({ endsAt }) => !endsAt).map(({ labels }) => labels);
    const lapsed = [...known].map((key) => [key, null]);
    return new Map([
      ...lapsed,
      ...firing.map((labels) => [`${labels.transmitter}/${labels.alertname}`, labels.severity]),
    ]);
  },
};

function serve(world, { hostname }, body, signal, answer, fail) {
  const [type, number] = hostname.replace(".invalid", "").split("-");
  const address = type === "deadman" ? type : Number(number ?? new URLSearchParams(body).get("To").slice(-2));
  const state = world.truth.destination(address).at(world.nowS);
  const notice = notices.get(signal);
  if (state !== "fine" && state !== "unanswered") world.oracle.refused({ address, state, ...notice });
  else if (type === "deadman") world.oracle.pinged();
  else {
    const known = world.oracle.words.get(address)?.keys() ?? [];
    const incidents = INCIDENTS[type]?.(JSON.parse(body), known, (world.incidents[address] ??= new Map()));
    world.oracle.heard({ address, events: [], ...notice, incidents });
  }
  if (state === "unanswered") world.oracle.refused({ address, state });
  if (state === "silent" || state === "unanswered") return;
  world.after(world.latencyMs(address), () => {
    if (state === "unreachable") return fail(new Error("connect ECONNREFUSED"));
    answer({
      statusCode: state === "fine" ? 200 : state,
      headers: state === 429 ? { "retry-after": "20" } : {},
      async *[Symbol.asyncIterator]() {
        if (state !== "fine") yield Buffer.from(REFUSAL);
      },
      destroy() {},
    });
  });
}

export function request(url, { signal }, answer) {
  const { world } = stage;
  const outgoing = new EventEmitter();
  const fail = (error) => outgoing.emit("error", error);
  outgoing.end = (body) => {
    if (world.process.alive && !signal.aborted) serve(world, new URL(url), body, signal, answer, fail);
  };
  return outgoing;
}
