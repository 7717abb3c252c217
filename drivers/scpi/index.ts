import { type Analyzer, DeviceError, type SweepRequest, type Trace } from "../contract.js";
import { defineDriver } from "../driver.js";
import type { Link } from "../links/link.js";
import type { Wire } from "../links/wire.js";
import { oneOf, periodMs, section } from "../schema.js";
import { holding } from "../sweeps.js";
import { DIALECT_NAMES, dialectOf, DIALECTS } from "./dialects.js";
import { quoted } from "./replies.js";
import { Session, Unanswered } from "./session.js";
import { type Memory, sweep } from "./sweep.js";

/** More than there are optional queries. */
const MOST_RESTARTS = 5;

interface Instrument extends Memory {
  unansweredMs: Map<string, number>;
  /** The connection on which the mode was last chosen. */
  prepared?: Wire;
}

// Transmitters that share an analyzer each have a driver of their own.
const instruments = new WeakMap<Link, Instrument>();

export const scpi = defineDriver({
  options: section({
    dialect: oneOf(DIALECT_NAMES).optional(),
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
      const dialect = options.dialect ? DIALECTS[options.dialect] : dialectOf(instrument);
      if (!dialect) {
        const fix = `Give the analyzer a dialect: ${DIALECT_NAMES.join(", ")}.`;
        throw new DeviceError("refused", `${quoted(instrument)} is not an analyzer that maskwatch knows. ${fix}`);
      }
      if (memory.prepared !== wire && "mode" in dialect && dialect.mode) {
        session.send(...dialect.mode);
        await session.text("*OPC?", options.sweepTimeout);
      }
      memory.prepared = wire;
      const bench = { session, dialect, memory, clock, signal, sweepTimeoutMs: options.sweepTimeout };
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
