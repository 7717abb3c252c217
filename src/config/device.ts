/** The keys that every meter and analyzer has, around those of its driver. */
import { z } from "zod";
import type { Meter } from "../../drivers/contract.js";
import type { Driver } from "../../drivers/driver.js";
import { METERS } from "../../drivers/meters.js";
import * as s from "../base/schema.js";
import { withProfile } from "./profiles.js";

export interface DeviceConfig<Device, Extra = object> {
  driverName: string;
  driver: Driver<Device>;
  /** As the driver's own schema gave them. */
  options: Record<string, unknown>;
  link: string | undefined;
  everyMs: number;
  staleAfterMs: number | undefined;
  /** The keys that the core adds for this kind of device. */
  settings: Extra;
}

const common = {
  driver: s.text,
  link: s.name.optional(),
  every: s.periodMs.optional(),
  staleAfter: s.periodMs.optional(),
};

/** A device section for any driver in the table. */
export function deviceSchema<Device, Extra extends z.ZodRawShape>(
  drivers: Record<string, Driver<Device>>,
  extra: Extra,
  defaultEveryMs: number,
): z.ZodType<DeviceConfig<Device, z.output<z.ZodObject<Extra>>>> {
  const variants = Object.entries(drivers).map(([driverName, driver]) => {
    const link = driver.usesLink
      ? s.name
      : s
          .scalar(
            () => undefined,
            () => `Remove it: ${driverName} uses no link.`,
          )
          .optional();
    const whole = (driver.options as z.ZodObject<z.ZodRawShape>).safeExtend({ ...common, link, ...extra });
    const schema = (whole as z.ZodType).transform((parsed, context) => {
      const keys = parsed as z.output<z.ZodObject<typeof common>> & z.output<z.ZodObject<Extra>>;
      const everyMs = keys.every ?? driver.everyMs ?? defaultEveryMs;
      if (keys.staleAfter !== undefined && keys.staleAfter <= everyMs) {
        s.refuse(context, 'Make it longer than "every", or each reading goes stale before the next.', ["staleAfter"]);
      }
      const options = parsed as Record<string, unknown>;
      return { driverName, driver, options, link: keys.link, everyMs, staleAfterMs: keys.staleAfter, settings: keys };
    });
    return [driverName, schema] as const;
  });
  return s.variant("driver", Object.fromEntries(variants));
}

export type MeterConfig = DeviceConfig<Meter>;

export const meterSchema: z.ZodType<MeterConfig> = withProfile(deviceSchema(METERS, {}, 1000));
