import type { Duplex } from "node:stream";
import { serveAscii } from "./ascii.js";

export interface BirdSimulation {
  /** Asked at each reading. */
  measure: () => { forwardW: number; reflectedW: number; temperatureC: number; bad?: boolean };
  calibrated?: boolean;
  /** The sensor can miss the first requests for its identity. */
  ignoredIdentifies?: number;
}

const AT_POWER_UP = { type: "02", units: "06" };
/** Of an 8-VSB signal. */
const PEAK_TO_AVERAGE = 4.3;

/** A Bird 5012, which starts in peak mode and in dBm, as another program may have left it. */
export function serveBird(stream: Duplex, simulation: BirdSimulation): { commands: string[]; restart(): void } {
  const { measure, calibrated = true } = simulation;
  let { ignoredIdentifies = 0 } = simulation;
  let settings = AT_POWER_UP;
  const commands: string[] = [];

  const reading = (): string => {
    const { forwardW, reflectedW, temperatureC, bad } = measure();
    const { type, units } = settings;
    const power = (watts: number): string => (units === "06" ? 10 * Math.log10(watts) + 30 : watts).toExponential(5);
    const powers = [forwardW, reflectedW, forwardW * PEAK_TO_AVERAGE].map(power).join(",");
    const status = bad ? "NAK" : "ACK";
    return `T,0.0,${temperatureC.toFixed(1)},${powers},1.0e+07,${Number(type)},${units},0.0,0.0,0.0,0,${status}\r\n`;
  };

  serveAscii(stream, (command) => {
    if (commands.push(command) > 100) commands.shift();
    const [letter, type = "", , filterHz, units = ""] = command.split(",");
    if (letter === "I") return ignoredIdentifies-- > 0 ? undefined : "5012,01Jan2020,1.0\r\nrs232\r\n";
    if (letter === "F") return `F,${calibrated ? "ACK" : "NAK"}\r\n`;
    if (letter === "T") return reading();
    if (letter !== "G") return undefined;
    if (![4.5e3, 4e5, 1e7].includes(Number(filterHz)) || !["06", "09"].includes(units)) return "G,0.0,NAK\r\n";
    settings = { type, units };
    return "G,1.50000e+02,ACK\r\n";
  });
  return { commands, restart: () => void (settings = AT_POWER_UP) };
}
