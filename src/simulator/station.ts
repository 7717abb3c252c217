/** A modelled transmitter, filter and antenna, with faults that can be switched on. */
import { fromDb, toDb } from "../base/decibels.js";
import { channelCentreHz, combine, type Emission, emit, powerBetween, SILENCE, type Spur } from "./emission.js";
import { Random } from "./random.js";

export interface StationSettings {
  onAir: boolean;
  /** Output over nominal, with no change in linearity. */
  powerDb: number;
  /** Drive over nominal. The amplifier is near saturation, so this buys regrowth and heat, and little power. */
  driveDb: number;
  /** At nominal drive and ahead of the filter: the first 500 kHz past the edge, under the channel's power. */
  shoulderDb: number;
  filter: boolean;
  filterShiftHz: number;
  spur: Spur | null;
  /** Another channel, which a translator's receiver lets through and its amplifier sends out. */
  repeats: { channel: number; relativeDb: number } | null;
  /** Healthy stations that reach the sample port, on or off the air as this one may be. */
  neighbours: readonly { channel: number; relativeDb: number }[];
  /** Each harmonic's whole power, relative to the channel's. */
  secondHarmonicDb: number;
  thirdHarmonicDb: number;
  pilotOffsetHz: number;
  vswr: number;
}

export const HEALTHY: Readonly<StationSettings> = {
  onAir: true,
  powerDb: 0,
  driveDb: 0,
  shoulderDb: 41.5,
  filter: true,
  filterShiftHz: 0,
  spur: null,
  repeats: null,
  neighbours: [],
  secondHarmonicDb: -90,
  thirdHarmonicDb: -95,
  pilotOffsetHz: 0,
  vswr: 1.08,
};

export const FAULTS = [
  { name: "overdrive", label: "Overdriven amplifier", settings: { driveDb: 3.5 } },
  { name: "filter-drift", label: "Mask filter drift", settings: { filterShiftHz: -600e3 } },
  { name: "spur", label: "Spurious emission", settings: { spur: { offsetHz: 7.2e6, levelDb: -52 } } },
  { name: "icing", label: "Icing antenna", settings: { vswr: 1.8 } },
  { name: "off-air", label: "Off the air", settings: { onAir: false } },
] as const satisfies readonly { name: string; label: string; settings: Partial<StationSettings> }[];

export type Fault = (typeof FAULTS)[number]["name"];

export interface StationOptions extends Partial<StationSettings> {
  channel: number;
  powerW: number;
  seed?: number;
}

export interface Meters {
  forwardW: number;
  reflectedW: number;
  temperatureC: number;
}

const REGROWTH_PER_DRIVE_DB = 3.5;
const POWER_PER_DRIVE_DB = 0.1;
const ROOM_C = 22;
const HEATING_C = 20;

export class Station {
  readonly channel: number;
  readonly centreHz: number;
  readonly powerW: number;
  private readonly random: Random;
  private readonly faults = new Set<Fault>();
  private adjusted: StationSettings;
  private emitted: { own: Emission; all: Emission } | undefined;

  constructor({ channel, powerW, seed, ...settings }: StationOptions) {
    this.channel = channel;
    this.centreHz = channelCentreHz(channel);
    this.powerW = powerW;
    this.random = new Random(seed);
    this.adjusted = { ...HEALTHY, ...settings };
  }

  set(fault: Fault, on: boolean): void {
    if (on) this.faults.add(fault);
    else this.faults.delete(fault);
    this.emitted = undefined;
  }

  has(fault: Fault): boolean {
    return this.faults.has(fault);
  }

  adjust(settings: Partial<StationSettings>): void {
    this.adjusted = { ...this.adjusted, ...settings };
    this.emitted = undefined;
  }

  /** As adjusted, with the faults laid over them. */
  get settings(): Readonly<StationSettings> {
    return FAULTS.reduce((all, fault) => (this.has(fault.name) ? { ...all, ...fault.settings } : all), this.adjusted);
  }

  /** Read after the mask filter. */
  meters(): Meters {
    const { vswr, driveDb } = this.settings;
    const forwardW = this.emissions().own.signals[0]?.powerW ?? 0;
    const reflectedW = forwardW * ((vswr - 1) / (vswr + 1)) ** 2;
    const heating = ((forwardW + 2 * reflectedW) / this.powerW) * fromDb(driveDb / 3);
    return {
      forwardW: forwardW * (1 + 0.002 * this.random.normal()),
      reflectedW: reflectedW * (1 + 0.01 * this.random.normal()),
      temperatureC: ROOM_C + HEATING_C * heating + 0.1 * this.random.normal(),
    };
  }

  /** At the sample port, neighbours and all. */
  emission(): Emission {
    return this.emissions().all;
  }

  /** The truth: how far this station's own power in the 500 kHz around `hz` lies under its channel's. */
  attenuationDb(hz: number): number {
    const { own } = this.emissions();
    return toDb((own.signals[0]?.powerW ?? NaN) / powerBetween(own, hz - 250e3, hz + 250e3));
  }

  private emissions(): { own: Emission; all: Emission } {
    if (this.emitted) return this.emitted;
    const { settings, centreHz } = this;
    const another = ({ channel, relativeDb }: { channel: number; relativeDb: number }): Emission =>
      new Station({ channel, powerW: this.powerW * fromDb(relativeDb) }).emission();
    const main = settings.onAir
      ? emit({
          ...settings,
          centreHz,
          powerW: this.powerW * fromDb(settings.powerDb + POWER_PER_DRIVE_DB * settings.driveDb),
          shoulderDb: settings.shoulderDb - REGROWTH_PER_DRIVE_DB * settings.driveDb,
          filterShiftHz: settings.filter ? settings.filterShiftHz : null,
        })
      : SILENCE;
    const own = settings.onAir && settings.repeats ? combine([main, another(settings.repeats)]) : main;
    const neighbours = settings.neighbours.map(another);
    return (this.emitted = { own, all: neighbours.length ? combine([own, ...neighbours]) : own });
  }
}
