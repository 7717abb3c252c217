/** The `events` topic. When one is not taken, those after it go again too, so that a stale raise is never the last word. */
import type { AlarmEvent } from "../../alarms/types.js";
import type { Outbox } from "../../store/contract.js";
import type { Failure, Session } from "./session.js";
import { type Setback, type Setbacks, TOO_LARGE } from "./setbacks.js";

export const DESTINATION = "mqtt";
export const MOST_IN_FLIGHT = 16;
const SHORT_MESSAGE_CHARS = 120;
/** A broker that will not say why may be objecting to the size of an event larger than this. */
const LARGE_BYTES = 1000;
const UNEXPLAINED_TRIES = 3;

interface Sent {
  seq: number;
  acknowledged: boolean;
}

const isTooLarge = ({ kind, why, count, bytes }: Setback): boolean =>
  TOO_LARGE.test(why) || (kind !== "refused" && count >= UNEXPLAINED_TRIES && bytes > LARGE_BYTES);

/** An event that can never fit would hold up all the others. */
function shortened({ seq, time, site, transmitter, alarm, type, severity, message }: AlarmEvent): object {
  const start = message.slice(0, SHORT_MESSAGE_CHARS);
  return { seq, time, site, transmitter, alarm, type, severity, message: start, shortened: true };
}

export class EventSender {
  /** Sent, in order, and still in the outbox. */
  private readonly window: Sent[] = [];

  constructor(
    private readonly topic: string,
    private readonly outbox: Outbox,
    private readonly setbacks: Setbacks,
    private readonly onSettled: () => void,
  ) {}

  send(session: Session): void {
    const { topic, window, setbacks } = this;
    const setback = setbacks.of(topic);
    const hasRoom = (): boolean => session.hasRoom(setbacks.suspicious ? 1 : Infinity);
    const wanted = (setback ? 1 : MOST_IN_FLIGHT) - window.length;
    if (wanted <= 0 || setbacks.holds(topic) || !hasRoom()) return;
    // From the start whenever it can, since a disk that has come back may hold events older than those already sent.
    const events = this.outbox.peek(DESTINATION, wanted, window.at(-1)?.seq ?? 0);
    if (!events.length && !window.length) setbacks.record({ topic, payload: "", retain: false });
    for (const event of events) {
      if (!hasRoom()) break;
      const sent = { seq: event.seq, acknowledged: false };
      const payload = JSON.stringify(setback && isTooLarge(setback) ? shortened(event) : event);
      const settle = (failure?: Failure): void => this.settle(sent, payload, failure);
      window.push(sent);
      session.publish({ topic, payload, retain: false, patienceMs: setbacks.patienceMs(topic), settle });
    }
    // The library would hold the packet until every other listener, and the log, had had its turn.
    while (session.client.stream.writableCorked) session.client.stream.uncork();
  }

  private settle(sent: Sent, payload: string, failure?: Failure): void {
    const { topic, window } = this;
    const at = window.indexOf(sent);
    if (at === 0 || (at > 0 && failure)) this.setbacks.record({ topic, payload, retain: false }, failure);
    if (failure && at >= 0) window.length = at;
    sent.acknowledged = !failure;
    const waiting = window.findIndex(({ acknowledged }) => !acknowledged);
    const done = window.splice(0, waiting < 0 ? window.length : waiting).map(({ seq }) => seq);
    if (done.length) this.outbox.done(DESTINATION, done);
    this.onSettled();
  }
}
