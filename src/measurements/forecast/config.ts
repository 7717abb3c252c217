import { parseDurationMs } from "../../base/quantities.js";
import * as s from "../../base/schema.js";
import { DAY_MS } from "../../rules/dates.js";
import { DEFAULT_HORIZON_DAYS } from "../../spectrum/forecast.js";

const forecast = s.section({
  enabled: s.boolean.default(true),
  horizon: s
    .scalar(parseDurationMs, "a time from 3d to 60d", (ms) => ms >= 3 * DAY_MS && ms <= 60 * DAY_MS)
    .default(DEFAULT_HORIZON_DAYS * DAY_MS),
});

export const keys = { forecast: s.optionalSection(forecast) };
