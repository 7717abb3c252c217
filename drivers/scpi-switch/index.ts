/** Any switch that takes SCPI's ROUTe commands. A port is a channel's number in the instrument's own scheme, such as 101. */
import { scalar, section } from "../../src/base/schema.js";
import { DeviceError, type Switch } from "../contract.js";
import { defineDriver } from "../driver.js";
import { readLines } from "../links/lines.js";
import type { Wire } from "../links/wire.js";
import { holding, isTimeout, quoted } from "../sweeps.js";

const PORT = "{port}";
const command = (usual: string) =>
  scalar(String, `a command with ${PORT} in it, such as "${usual}"`, (text) => text.includes(PORT)).default(usual);

export const scpiSwitch = defineDriver({
  options: section({
    close: command(`ROUT:CLOS (@${PORT})`),
    open: command(`ROUT:OPEN (@${PORT})`),
    /** Answered with 1 or 0. */
    query: command(`ROUT:CLOS? (@${PORT})`),
  }),
  usesLink: true,
  create(options, context): Switch {
    const link = context.link();
    const unanswered = new Set<string>();
    const send = (wire: Wire, text: string, port = 0): void => wire.write(`${text.replaceAll(PORT, String(port))}\n`);
    const ask = (wire: Wire, text: string, port?: number): Promise<string> => {
      wire.discard();
      send(wire, text, port);
      // A greeting or an echo is passed over: every reply here starts with a number or a state.
      return readLines(
        wire,
        context.clock,
        link.options.timeout,
        (line) => /^\W*?([+-]?\d.*|on|off)$/i.exec(line.trim())?.[1],
      );
    };

    /** For a query that a simple switch may lack. */
    const askIfKnown = async (text: string): Promise<string | undefined> => {
      if (unanswered.has(text)) return undefined;
      return holding(link, (wire) => ask(wire, text)).catch((error: unknown) => {
        if (!isTimeout(error)) throw error;
        unanswered.add(text);
        return undefined;
      });
    };

    const connected: Switch["connected"] = (ports) =>
      holding(link, async (wire) => {
        const closed: number[] = [];
        for (const port of ports) {
          const reply = await ask(wire, options.query, port);
          if (/^(\+?1|on)$/i.test(reply)) closed.push(port);
          else if (!/^(\+?0|off)$/i.test(reply)) {
            throw new DeviceError("garbled", `Asked if ${port} is closed, the switch answered ${quoted(reply)}.`);
          }
        }
        return closed;
      });

    async function obey(text: string, port: number): Promise<void> {
      await holding(link, (wire) => Promise.resolve(send(wire, `*CLS\n${text}`, port)));
      await askIfKnown("*OPC?");
      // Some report the state that they were told to take, and a relay that did not move only here.
      const error = await askIfKnown("SYST:ERR?");
      if (error === undefined || /^[+-]?0\b/.test(error)) return;
      throw new DeviceError("refused", `The switch would not move port ${port}: ${quoted(error.replaceAll('"', ""))}.`);
    }

    return {
      connected,
      async select(port, from) {
        await obey(options.close, port);
        // An RF multiplexer has opened the old path itself, and may refuse to be told to. Plain relays have not.
        for (const other of await connected(from.filter((each) => each !== port))) await obey(options.open, other);
      },
    };
  },
});
