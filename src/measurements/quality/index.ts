/** SNR, echoes and the pilot, from an SDR's captures. */
import { RECEIVERS } from "../../../drivers/capture/index.js";
import { isoTime } from "../../base/format.js";
import * as s from "../../base/schema.js";
import { deviceSchema } from "../../config/device.js";
import { GOOD_SNR_DB, parseVelocityFactor, USUAL_VELOCITY_FACTOR, VELOCITY_HINT } from "../../iq/figures.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { defineMeasurement } from "../contract.js";
import { QualityMeter, READINGS, SIGNAL_READINGS } from "./meter.js";
import { status } from "./status.js";

const NAME = "quality";
const EVERY_MS = 60_000;

const velocityFactor = s.scalar(parseVelocityFactor, VELOCITY_HINT).default(USUAL_VELOCITY_FACTOR);

export const quality = defineMeasurement({
  keys: { quality: deviceSchema(RECEIVERS, { velocityFactor }, EVERY_MS).optional() },
  *warnings({ quality, standard }) {
    if (!quality || standard === "atsc1") return;
    yield { path: [NAME], message: "Only 8-VSB can be measured, so no captures are taken of ATSC 3.0." };
  },
  meter({ quality, channel, standard }) {
    if (!quality || standard !== "atsc1") return undefined;
    const { driver, settings } = quality;
    const wanted = { channel, velocityFactor: settings.velocityFactor };
    return {
      name: NAME,
      device: {
        ...quality,
        driver: {
          ...driver,
          readings: () => READINGS,
          create: async (options, context) => new QualityMeter(await driver.create(options, context), wanted, context),
        },
      },
      onAirOnly: SIGNAL_READINGS,
      goodPractice: { equalized_snr: { warnBelow: GOOD_SNR_DB } },
    };
  },
  status,
  alarms: [],
  metrics: {},
  // It has a panel of its own, and a section of the proof.
  rows: () => [],
  start({ clock }) {
    function latestOf({ meters }: Transmitter) {
      const { meter, device } = meters.get(NAME) ?? {};
      if (!(meter instanceof QualityMeter) || !meter.latest || !device?.lastGood) return undefined;
      const { quality, curves, noQuality } = meter.latest;
      return {
        time: isoTime(device.lastGood.wallMs),
        stale: !device.isFresh(clock.monoMs()),
        quality,
        curves,
        noQuality,
      };
    }
    return {
      latestOf,
      statusOf(transmitter: Transmitter) {
        const latest = latestOf(transmitter);
        if (!latest) return { quality: null };
        const { pointsTo = null, finding = latest.noQuality ?? "", echoes = [] } = latest.quality ?? {};
        return { quality: { time: latest.time, stale: latest.stale, pointsTo, message: finding, echoes } };
      },
    };
  },
});
