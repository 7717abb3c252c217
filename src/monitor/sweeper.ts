/** Works out the sweep that a channel needs, takes it and judges it. */
import type { Analyzer, SweepRequest } from "../../drivers/contract.js";
import type { AnalyzerConfig } from "../config/analyzer.js";
import type { Config } from "../config/schema.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { judge } from "../spectrum/judge.js";
import type { Judged } from "./sample.js";

/** Twelve bands, and one more so that rounding in the instrument cannot cut the last short. */
const BEYOND_EDGE_HZ = 6.5e6;
const RBW_HZ = 30e3;

export interface SweeperOptions {
  id: string;
  transmitter: TransmitterConfig;
  analyzer: AnalyzerConfig;
  config: Config;
}

export class Sweeper {
  private readonly neighbours: number[];

  constructor(
    private readonly instrument: Analyzer,
    private readonly options: SweeperOptions,
  ) {
    const { analyzer, transmitter, config } = options;
    const sharing = Object.values(config.transmitters).filter(
      (other) => analyzer.link !== undefined && other.analyzer?.link === analyzer.link,
    );
    const channels = [...analyzer.settings.excludeChannels, ...sharing.map((other) => other.channel)];
    this.neighbours = channels.filter((channel) => channel !== transmitter.channel);
  }

  async sweep(): Promise<Judged> {
    const { channel, mask } = this.options.transmitter;
    const { average, rbw = RBW_HZ, attenuation, noiseFloor, ...settings } = this.options.analyzer.settings;
    const request: SweepRequest = {
      startHz: lowerEdgeHz(channel) - BEYOND_EDGE_HZ,
      stopHz: upperEdgeHz(channel) + BEYOND_EDGE_HZ,
      rbwHz: rbw,
      average,
      attenuationDb: attenuation,
    };
    const trace = await this.instrument.sweep(request);
    const assessment = judge(trace, {
      channel,
      mask,
      noiseFloor:
        noiseFloor === undefined ? undefined : { levelDb: noiseFloor, rbwHz: rbw, attenuationDb: attenuation },
      excludeChannels: this.neighbours,
      sampleResponse: settings.sampleResponse,
      filterResponse: settings.filterResponse,
    });
    return { trace, assessment };
  }
}
