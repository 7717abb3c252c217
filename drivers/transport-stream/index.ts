import { isIP } from "node:net";
import { parseDurationMs } from "../../src/base/quantities.js";
import { scalar, section, url } from "../../src/base/schema.js";
import { defineDriver } from "../driver.js";
import { UNITS } from "./readings.js";

const hasPort = (given: string): boolean => /^http/i.test(given) || Number(new URL(given).port) > 0;

export const transportStream = defineDriver({
  options: section({
    url: url("http", "https", "udp", "rtp").refine(hasPort, "Give the port too, as in udp://239.1.1.1:1234."),
    sample: scalar(parseDurationMs, "a time from 1s to 10s", (ms) => ms >= 1000 && ms <= 10_000).default(3000),
    statusUrl: url("http", "https").optional(),
    interface: scalar(String, "this computer's IP address on the stream's network", (ip) => isIP(ip) > 0).optional(),
  }),
  usesLink: false,
  everyMs: 30_000,
  readings: () => Object.keys(UNITS),
  async create(options, { clock, signal, tap }) {
    const { TransportStreamMeter } = await import("./meter.js");
    return new TransportStreamMeter(options, clock, signal, tap);
  },
});
