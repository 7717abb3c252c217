/** When the margin, at the rate that it is falling, will reach the mask. */
import { z } from "zod";
import { figure, text } from "../../base/shapes.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { DAY_MS } from "../../rules/dates.js";
import { type Forecast, SIDES } from "../../spectrum/forecast.js";
import { defineMeasurement } from "../contract.js";
import { keys } from "./config.js";
import { Forecaster, TREND } from "./forecaster.js";

const TONES = { learning: "none", steady: "fine", falling: "none", warning: "warning" } as const;

const forecastSchema = z.object({
  state: z.enum(["learning", "steady", "falling", "warning"]),
  side: z.enum(SIDES).nullable(),
  lossDbPerDay: figure,
  daysToLimit: figure,
  message: text,
}) satisfies z.ZodType<Forecast>;

export const forecast = defineMeasurement({
  keys,
  status: { forecast: forecastSchema.nullable() },
  alarms: [TREND],
  metrics: {
    mask_forecast_loss_db_per_day: {
      help: "How fast the margin is falling; absent unless it surely is.",
      read: ({ forecast }) => forecast?.lossDbPerDay,
    },
    mask_forecast_seconds_to_limit: {
      help: "How long the margin lasts at that rate.",
      read: ({ forecast }) => forecast?.daysToLimit && (forecast.daysToLimit * DAY_MS) / 1000,
    },
  },
  rows: ({ forecast }) =>
    forecast ? [{ title: "Margin forecast", tone: TONES[forecast.state], message: forecast.message }] : [],
  start(context) {
    const forecaster = new Forecaster(context);
    return {
      tick: () => forecaster.tick(),
      statusOf: (transmitter: Transmitter) => ({ forecast: forecaster.statusOf(transmitter) }),
    };
  },
});
