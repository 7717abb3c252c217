/** The topics whose last message the broker did not take: why, and when each may be tried again. It outlives a connection. */
import { backoffMs } from "../../base/backoff.js";
import type { Clock } from "../../base/clock.js";
import { type Failure, type Message, PATIENCE_MS } from "./session.js";

const RETRY = { firstMs: 250, longestMs: 5000 };
/** For a retained topic whose every try may cost the connection, or that is only being cleared. */
const SLOW_RETRY = { firstMs: 1000, longestMs: 60_000 };
const PATIENCE = { firstMs: PATIENCE_MS, longestMs: 30_000 };
/** Some brokers discard a retained message that follows the last too soon. Each loss spaces its topic by a step more. */
const SPACING = { stepMs: 1000, longestMs: 5000 };
export const TOO_LARGE = /too large|Packet Size/i;
const ADVICE: [RegExp, string][] = [
  [/authorized/i, " Check the broker's ACLs."],
  [TOO_LARGE, " Raise the broker's size limit."],
];

type Sent = Pick<Message, "topic" | "payload" | "retain">;

export interface Setback extends Failure {
  /** In a row, and of its own. */
  count: number;
  bytes: number;
  untilMs: number;
}

export class Setbacks {
  private readonly topics = new Map<string, Setback>();
  private readonly spacing = new Map<string, { gapMs: number; untilMs: number }>();

  constructor(private readonly clock: Clock) {}

  /** Under 3.1.1 a broker can refuse only by hanging up. Messages then go one at a time, to find which it was. */
  get suspicious(): boolean {
    return [...this.topics.values()].some(({ kind }) => kind === "closed" || kind === "shared");
  }

  /** Completes "The broker …". One silent loss may be chance, and a topic that cannot be cleared harms nobody. */
  get problem(): string | undefined {
    const standing = [...this.topics].filter(
      ([, { kind, count, bytes }]) => bytes && (kind === "refused" || count > 1),
    );
    if (!standing[0]) return undefined;
    const [topic, { why, bytes }] = standing[0];
    const others = standing.length > 1 ? ` and ${standing.length - 1} more` : "";
    const advice = ADVICE.find(([pattern]) => pattern.test(why))?.[1] ?? " Check the broker's ACLs and limits.";
    return `does not take ${topic} (${bytes} bytes)${others}: ${why}.${advice}`;
  }

  of(topic: string): Setback | undefined {
    return this.topics.get(topic);
  }

  holds(topic: string): boolean {
    const nowMs = this.clock.monoMs();
    return [this.topics, this.spacing].some((waits) => nowMs < (waits.get(topic)?.untilMs ?? -Infinity));
  }

  /** It grows, in case the broker is only slow. */
  patienceMs(topic: string): number {
    return backoffMs(PATIENCE, this.of(topic)?.count ?? 0);
  }

  record({ topic, payload, retain }: Sent, failure?: Failure): void {
    const nowMs = this.clock.monoMs();
    const addedMs = retain && failure?.kind === "lost" ? SPACING.stepMs : 0;
    const gapMs = Math.min((this.spacing.get(topic)?.gapMs ?? 0) + addedMs, SPACING.longestMs);
    if (gapMs) this.spacing.set(topic, { gapMs, untilMs: failure ? nowMs : nowMs + gapMs });
    if (!failure) return void this.topics.delete(topic);
    const last = this.of(topic);
    const earlier = last?.count ?? 0;
    const isOwn = failure.kind !== "shared";
    // Mosquitto can hang up on refusing a message, and the reason that it gave is the one to tell.
    const { kind, why } = last?.kind === "refused" && !isOwn ? last : failure;
    const retry = retain && (kind === "closed" || TOO_LARGE.test(why) || !payload) ? SLOW_RETRY : RETRY;
    this.topics.set(topic, {
      kind,
      why,
      count: earlier + Number(isOwn),
      bytes: Buffer.byteLength(payload),
      untilMs: nowMs + (isOwn ? backoffMs(retry, earlier) : 0),
    });
  }
}
