/** What each analyzer adds to a trace, with no attenuation or preamplifier. docs/analyzers.md says how sure each is. */
import type { Trace } from "../../drivers/contract.js";

export interface Figures {
  noiseDbmPerHz?: number;
  /** Of the third order. */
  interceptDbm?: number;
  /** At 1 MHz from a carrier. */
  phaseNoiseDbcPerHz?: number;
}

interface Model extends Figures {
  /** Matches the name that the instrument, or its file, gives. */
  named: RegExp;
  /** From this frequency up, another input with other figures is used. */
  highInput?: Figures & { fromHz: number };
}

/** The first that matches is used. */
const MODELS = {
  "tinysa-ultra": { named: /tinySA(4|.?ultra)/i, noiseDbmPerHz: -147, interceptDbm: 15, phaseNoiseDbcPerHz: -115 },
  tinysa: {
    named: /tinySA/i,
    noiseDbmPerHz: -147,
    interceptDbm: 15,
    phaseNoiseDbcPerHz: -115,
    highInput: { fromHz: 350e6, noiseDbmPerHz: -160, interceptDbm: -5 },
  },
  "rf-explorer": { named: /RF.?Explorer/i, noiseDbmPerHz: -150, interceptDbm: -5, phaseNoiseDbcPerHz: -115 },
  "siglent-ssa": { named: /\b(SSA|SVA)\d/i, noiseDbmPerHz: -136.5, interceptDbm: 10, phaseNoiseDbcPerHz: -115 },
  "rigol-dsa": { named: /\bDSA\d/i, noiseDbmPerHz: -132.5, interceptDbm: 10, phaseNoiseDbcPerHz: -110 },
  "keysight-mxa": { named: /\bN90[2-4]\d/i, noiseDbmPerHz: -148.5, interceptDbm: 16, phaseNoiseDbcPerHz: -135 },
  // Distortion can be found by adding attenuation. Phase noise cannot, so that of a cheap analyzer is allowed for.
  other: { named: /./, phaseNoiseDbcPerHz: -115 },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

/** What the engineer says of the instrument. It goes before what the trace says. */
export interface Stated extends Figures {
  model?: ModelName;
}

/** Undefined where nothing is known of the instrument. */
export function figuresFor({ instrument, frequencyHz }: Trace, stated?: Stated): Figures | undefined {
  if (!instrument && !Object.values(stated ?? {}).some((value) => value !== undefined)) return undefined;
  const model: Model | undefined = stated?.model
    ? MODELS[stated.model]
    : Object.values(MODELS).find(({ named }) => named.test(instrument ?? ""));
  const isHigh = (frequencyHz.at(-1) ?? 0) > (model?.highInput?.fromHz ?? Infinity);
  const usual = { ...model, ...(isHigh && model?.highInput) };
  return {
    noiseDbmPerHz: stated?.noiseDbmPerHz ?? usual.noiseDbmPerHz,
    interceptDbm: stated?.interceptDbm ?? usual.interceptDbm,
    phaseNoiseDbcPerHz: stated?.phaseNoiseDbcPerHz ?? usual.phaseNoiseDbcPerHz,
  };
}
