/** Mini-Circuits RC switch boxes, over telnet. Every command gets one line back. */
import { scalar, secret, section } from "../../src/base/schema.js";
import { DeviceError, type Switch } from "../contract.js";
import { defineDriver } from "../driver.js";
import { readLines } from "../links/lines.js";
import type { Wire } from "../links/wire.js";
import { holding, quoted } from "../sweeps.js";
import { type Ask, kindIn, parseRelay, portsOf, positionOf, type Relay, select } from "./relays.js";

/** Telnet's negotiation, and a prompt. */
const NOT_THE_REPLY = /^(\xff[\xfb-\xfe].|[^!-~]|>)+/s;

export const miniCircuits = defineDriver({
  options: section({
    /** Without it, the box's first. */
    switch: scalar(parseRelay, "a switch's kind and letter, such as SP4TA, SP6TB or SPDTA").optional(),
    password: secret.optional(),
  }),
  usesLink: true,
  ports: (options) => portsOf(options.switch?.kind ?? "SP6T"),
  create(options, context): Switch {
    const link = context.link();
    let known: { wire: Wire; relay: Relay } | undefined;

    async function identify(ask: Ask): Promise<Relay> {
      if (options.password !== undefined && (await ask(`PWD=${options.password};`)) !== "1") {
        throw new DeviceError("refused", "The switch refused the password. Check the password key.");
      }
      const model = await ask("MN?");
      if (model === "0") throw new DeviceError("refused", "The switch wants a password. Give it as password.");
      const kind = kindIn(model);
      const relay = options.switch ?? (kind && { kind, letter: "A" });
      if (!relay) {
        throw new DeviceError("refused", `${quoted(model)} is not a model that maskwatch knows. Give its switch key.`);
      }
      if (kind && kind !== relay.kind) {
        throw new DeviceError("refused", `${quoted(model)} has no ${relay.kind}. Give "switch: ${kind}A".`);
      }
      return relay;
    }

    const withRelay = <T>(job: (ask: Ask, relay: Relay) => Promise<T>): Promise<T> =>
      holding(link, async (wire) => {
        const ask: Ask = (command) => {
          wire.discard();
          wire.write(`${command}\r\n`);
          return readLines(wire, context.clock, link.options.timeout, (line) => {
            const reply = line.replace(NOT_THE_REPLY, "").trim();
            return reply && reply !== command ? reply : undefined;
          });
        };
        if (known?.wire !== wire) known = { wire, relay: await identify(ask) };
        return job(ask, known.relay);
      });

    return {
      connected: () => withRelay(positionOf).then((port) => (port ? [port] : [])),
      select: (port) => withRelay((ask, relay) => select(ask, relay, port)),
    };
  },
});
