/** Asks the store for each transmitter's margins once an hour, and raises `mask_trend`. */
import { ALARM, type AlarmKind } from "../../alarms/kinds.js";
import { type Condition, HIDDEN, UNKNOWN } from "../../alarms/types.js";
import { causeOf } from "../../monitor/cause.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { DAY_MS } from "../../rules/dates.js";
import { type Forecast, forecastOf, type Side, SIDES } from "../../spectrum/forecast.js";
import { TREND_HOURS } from "../../spectrum/trend.js";
import { floorTo } from "../../store/history.js";
import { SWEEP_SERIES } from "../../store/queries.js";
import type { Context } from "../contract.js";
import type { keys } from "./config.js";

export const TREND: AlarmKind = { name: "mask_trend", label: "Mask trend", category: "margin", keepsEvidence: true };

const HOUR_MS = 3_600_000;
/** Each takes some milliseconds, and a large site must not do them all at once. */
const MOST_A_TICK = { count: 4, share: 1 / 500 };
/** The warning comes again when the limit is this near. */
const SOON_DAYS = 3;

interface Watch {
  horizonMs: number;
  dueMs: number;
  forecast?: Forecast;
  condition: Condition;
}

export class Forecaster {
  private readonly watches = new Map<Transmitter, Watch>();

  constructor(private readonly services: Pick<Context<typeof keys>, "clock" | "store" | "alarms" | "transmitters">) {
    for (const transmitter of services.transmitters) {
      const { analyzer, forecast } = transmitter.config;
      if (analyzer && forecast.enabled)
        this.watches.set(transmitter, { horizonMs: forecast.horizon, dueMs: -Infinity, condition: UNKNOWN });
    }
  }

  statusOf(transmitter: Transmitter): Forecast | null {
    return this.watches.get(transmitter)?.forecast ?? null;
  }

  tick(): void {
    const { clock, alarms } = this.services;
    const nowMs = clock.monoMs();
    let allowed = Math.max(MOST_A_TICK.count, MOST_A_TICK.share * this.watches.size);
    for (const [transmitter, watch] of this.watches) {
      if (nowMs >= watch.dueMs && allowed-- > 0) {
        watch.dueMs = nowMs + HOUR_MS;
        watch.forecast = this.forecast(transmitter, watch.horizonMs);
        watch.condition = this.condition(transmitter, watch.forecast);
      }
      const isHidden = transmitter.air.state === "off" || alarms.activeAlarm(transmitter.id, ALARM.maskViolation.name);
      alarms.report(transmitter.id, TREND.name, isHidden ? HIDDEN : watch.condition);
    }
  }

  private forecast({ id }: Transmitter, horizonMs: number): Forecast {
    const { clock, store, alarms } = this.services;
    const toMs = floorTo(clock.wallMs(), HOUR_MS);
    const range = { fromMs: toMs - TREND_HOURS * HOUR_MS, toMs, stepMs: HOUR_MS, points: TREND_HOURS + 1 };
    const hourly = (side: Side) => store.history({ transmitter: id, name: SWEEP_SERIES[side], ...range }).mean;
    const warned = SIDES.find((side) => side === alarms.activeAlarm(id, TREND.name)?.memo.side);
    return forecastOf({ lower: hourly("lower"), upper: hourly("upper") }, horizonMs / DAY_MS, warned);
  }

  private condition(transmitter: Transmitter, { state, side, daysToLimit, message }: Forecast): Condition {
    if (state === "learning") return UNKNOWN;
    if (state !== "warning" || !side) return { state: "normal", message: () => message };
    const { clock, alarms } = this.services;
    const isSoon =
      Number(daysToLimit) <= SOON_DAYS || alarms.activeAlarm(transmitter.id, TREND.name)?.causes.includes("soon");
    const words = (): string => {
      const sweep = transmitter.freshSweep(clock.monoMs());
      // The cause is of the band with the least margin, which may not yet be on this side.
      const isThisSide = Math.sign(sweep?.assessment.worstClear?.offsetMhz ?? 0) === (side === "lower" ? -1 : 1);
      const cause = sweep && isThisSide ? causeOf(transmitter, sweep) : null;
      return `${message} This is a forecast, and no rule is broken yet.${cause ? ` ${cause.message}` : ""}`;
    };
    return {
      state: "active",
      severity: "warning",
      memo: { side },
      causes: isSoon ? [side, "soon"] : [side],
      message: words,
    };
  }
}
