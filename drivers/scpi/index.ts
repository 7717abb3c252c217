import { periodMs, section } from "../../src/base/schema.js";
import { type Analyzer, DeviceError, type SweepRequest, type Trace } from "../contract.js";
import { defineDriver } from "../driver.js";
import type { Link } from "../links/link.js";
import type { Wire } from "../links/wire.js";
import { holding, quoted } from "../sweeps.js";
import { dialectOption } from "./custom.js";
import { DIALECT_NAMES, dialectOf } from "./dialects.js";
import { Session, Unanswered } from "./session.js";
import { type Memory, sweep } from "./sweep.js";

/** More than there are optional queries. */
const MOST_RESTARTS = 6;

interface Instrument extends Memory {
  unansweredMs: Map<string, number>;
  /** The connection on which the mode was last chosen. */
  prepared?: Wire;
}

// Transmitters that share an analyzer each have a driver of their own.
const instruments = new WeakMap<Link, Instrument>();

export const scpi = defineDriver({
  options: section({
    dialect: dialectOption.optional(),
    sweepTimeout: periodMs.default(30_000),
  }),
  usesLink: true,
  create(options, context): Analyzer {
    const { clock, signal } = context;
    const link = context.link();
    const memory: Instrument = instruments.get(link) ?? { unansweredMs: new Map() };
    instruments.set(link, memory);

    async function sweepOn(wire: Wire, request: SweepRequest): Promise<Trace> {
      const session = new Session(wire, clock, link.options.timeout, memory.unansweredMs);
      const instrument = await session.identify();
      const dialect = options.dialect ?? dialectOf(instrument);
      if (!dialect) {
        const fix = `Give the analyzer a dialect: ${DIALECT_NAMES.join(", ")}, or one of your own.`;
        throw new DeviceError("refused", `${quoted(instrument)} is not an analyzer that maskwatch knows. ${fix}`);
      }
      if (memory.prepared !== wire && dialect.mode) {
        session.send(...dialect.mode);
        await session.text("*OPC?", options.sweepTimeout);
      }
      memory.prepared = wire;
      const bench = { link, session, dialect, memory, clock, signal, sweepTimeoutMs: options.sweepTimeout };
      return { ...(await sweep(bench, request)), instrument };
    }

    return {
      async sweep(request) {
        for (let restarts = 0; ; restarts++) {
          try {
            return await holding(link, (wire) => sweepOn(wire, request));
          } catch (error) {
            if (!(error instanceof Unanswered) || restarts >= MOST_RESTARTS) throw error;
          }
        }
      },
    };
  },
});
