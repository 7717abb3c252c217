/** A transmitter with a coupler on each side of its mask filter, and the switch that brings one of them to an analyzer. */
import { fromDb, toDb } from "../base/decibels.js";
import { type Emission, powerBetween, SILENCE } from "./emission.js";
import type { SwitchSimulator } from "./rf-switch.js";
import { Station, type StationOptions } from "./station.js";

/** A Chebyshev band-pass filter with 0.1 dB of ripple. */
export interface MaskFilter {
  poles: number;
  halfWidthHz: number;
  shiftHz: number;
}

export const SIX_POLES: Readonly<MaskFilter> = { poles: 6, halfWidthHz: 2.9e6, shiftHz: 0 };
export const FOUR_POLES: Readonly<MaskFilter> = { ...SIX_POLES, poles: 4 };
const RIPPLE = 0.0233;
const INSERTION_LOSS = fromDb(-0.6);
const LEAK = fromDb(-70);

interface Sample {
  powerW: number;
  emission(): Emission;
}

/** From the channel's centre, and relative to its power after the filter, wherever it arises. */
interface Spur {
  offsetHz: number;
  levelDb: number;
  arises: "before" | "after";
}

function gainOf({ poles, halfWidthHz, shiftHz }: MaskFilter, offsetHz: number): number {
  const x = Math.abs(offsetHz - shiftHz) / halfWidthHz;
  const chebyshev = x > 1 ? Math.cosh(poles * Math.acosh(x)) : Math.cos(poles * Math.acos(x));
  return INSERTION_LOSS / (1 + RIPPLE * chebyshev ** 2) + LEAK;
}

/** The filter as a NanoVNA saves it: 401 points, in steps of 60 kHz. `errorDb` adds the sweep's own noise. */
export function touchstoneOf(filter: MaskFilter, centreHz: number, errorDb = (): number => 0): string {
  const rows = Array.from({ length: 401 }, (_, i) => {
    const offsetHz = (i - 200) * 60e3;
    const s21 = fromDb((toDb(gainOf(filter, offsetHz)) + errorDb()) / 2).toExponential(5);
    return `${centreHz + offsetHz} 0 0 ${s21} 0 0 0 0 0`;
  });
  return ["! A modelled mask filter", "# Hz S RI R 50", ...rows, ""].join("\n");
}

export class TwoSampleStation {
  /** The amplifier. Its own filter is out. */
  readonly amplifier: Station;
  filter: MaskFilter = SIX_POLES;
  spur: Spur | undefined;
  readonly before: Sample;
  readonly after: Sample;

  constructor(options: StationOptions) {
    this.amplifier = new Station({ ...options, filter: false });
    this.before = { powerW: options.powerW, emission: () => this.ahead() };
    this.after = { powerW: options.powerW, emission: () => this.filtered() };
  }

  /** The truth: how far the power in the 500 kHz around `hz` lies under the channel's, after the filter. */
  attenuationDb(hz: number): number {
    const emission = this.filtered();
    return toDb((emission.signals[0]?.powerW ?? NaN) / powerBetween(emission, hz - 250e3, hz + 250e3));
  }

  private ahead(): Emission {
    const emission = this.amplifier.emission();
    const { spur } = this;
    if (spur?.arises !== "before") return emission;
    const tones = this.filtered().tones.slice(emission.tones.length);
    const lifted = tones.map(({ hz, powerW }) => ({ hz, powerW: powerW / gainOf(this.filter, spur.offsetHz) }));
    return { ...emission, tones: [...emission.tones, ...lifted] };
  }

  private filtered(): Emission {
    const { amplifier, filter, spur } = this;
    if (!amplifier.settings.onAir) return SILENCE;
    const { centreHz } = amplifier;
    const ahead = amplifier.emission();
    const density = (hz: number): number => ahead.density(hz) * gainOf(filter, hz - centreHz);
    const tones = ahead.tones.map(({ hz, powerW }) => ({ hz, powerW: powerW * gainOf(filter, hz - centreHz) }));
    const powerW = powerBetween({ density, tones }, centreHz - 3e6, centreHz + 3e6);
    if (spur) tones.push({ hz: centreHz + spur.offsetHz, powerW: powerW * fromDb(spur.levelDb) });
    return { density, tones, signals: [{ hz: centreHz, powerW }] };
  }
}

/** What comes out of a switch with these samples on its ports. Each is padded to the same level. */
export function switched(through: Pick<SwitchSimulator, "port">, ports: Record<number, Sample>): Sample {
  return {
    get powerW() {
      return ports[through.port]?.powerW ?? 1;
    },
    emission: () => ports[through.port]?.emission() ?? SILENCE,
  };
}
