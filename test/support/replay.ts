/** Plays the devices of a `probe --record` file to the real drivers, over real sockets and ptys. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import type { Duplex } from "node:stream";
import { expect, onTestFinished } from "vitest";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { Link } from "../../drivers/links/link.js";
import { METERS } from "../../drivers/meters.js";
import { communityMessageOf, datagramOf } from "../../drivers/snmp/ber.js";
import { pause, systemClock } from "../../src/base/clock.js";
import { outcomeOf, RECORDING_FORMAT } from "../../src/commissioning/recording.js";
import { turningClock } from "./meters.js";
import { tcpServer } from "./net.js";
import { serialPort } from "./pty.js";

const bytesOf = ({ text, hex = "" }) => (text ? Buffer.from(text, "latin1") : Buffer.from(hex, "hex"));

/** The traffic as cues, each a connection or a request of ours, with what the device did after it. */
function cuesOf(calls) {
  const cues = [];
  for (const { traffic } of calls) {
    let lastMs = 0;
    for (const entry of traffic) {
      const { ms, what } = entry;
      if (what === "opened" || what === "sent") cues.push({ what, bytes: bytesOf(entry), answers: [] });
      else cues.at(-1)?.answers.push({ what, bytes: bytesOf(entry), afterMs: ms - lastMs });
      lastMs = ms;
    }
  }
  return cues;
}

/** The first that has not been played yet. A driver that now asks once more gets the last answer again. */
function take(cues, fits) {
  const cue = cues.find((each) => !each.played && fits(each)) ?? cues.findLast(fits);
  return cue && Object.assign(cue, { played: true });
}

async function play(cue, clock, act) {
  // From the cue and not from each other, so that lateness does not add up.
  let dueMs = clock.monoMs();
  for (const answer of cue?.answers ?? []) {
    await pause(clock, Math.floor((dueMs += answer.afterMs) - clock.monoMs()));
    act(answer);
  }
}

/** Modbus TCP's transaction id, which moves on when a hang-up races a request differently. */
const idBytes = (request: Buffer) => (request.length === 12 && request.readUInt32BE(2) === 6 ? 2 : 0);

/** Requests that the recording does not hold are added to `strange`. */
function serveCues(stream: Duplex, cues, clock, strange: string[]) {
  let [pending, playing] = [Buffer.alloc(0), Promise.resolve()];
  const cue = (fits) => {
    const found = take(cues, fits);
    const id = pending.subarray(0, found ? idBytes(found.bytes) : 0);
    const act = ({ what, bytes }) => {
      const echoesId = bytes.subarray(0, id.length).equals(found.bytes.subarray(0, id.length));
      if (what === "closed") stream.end();
      else if (stream.writable) stream.write(echoesId ? Buffer.concat([id, bytes.subarray(id.length)]) : bytes);
    };
    playing = playing.then(() => play(found, clock, act));
    return found;
  };
  const starts = ({ what, bytes }) =>
    what === "sent" && bytes.subarray(idBytes(bytes)).equals(pending.subarray(idBytes(bytes), bytes.length));
  cue(({ what }) => what === "opened");
  stream.on("data", (chunk) => {
    if (!stream.writable) return;
    pending = Buffer.concat([pending, chunk]);
    for (let found; (found = cue(starts));) pending = pending.subarray(found.bytes.length);
    if (!pending.length || cues.some(({ bytes }) => pending.equals(bytes.subarray(0, pending.length)))) return;
    strange.push(pending.toString("hex"));
    pending = Buffer.alloc(0);
  });
}

async function linkFor(name, options, cues, clock, strange) {
  let where;
  if (options.tcp) {
    const { port } = await tcpServer((socket) => serveCues(socket, cues, clock, strange));
    where = { tcp: { host: "127.0.0.1", port } };
  } else {
    const { path, device } = await serialPort();
    where = { serial: path };
    serveCues(device, cues, clock, strange);
  }
  const link = new Link(name, { ...options, ...where }, clock);
  onTestFinished(() => link.close());
  return link;
}

/** For the drivers that open their own connection: the keys that reach a stand-in for the device. */
const STAND_INS = {
  async snmp(cues, { user }) {
    if (user) throw new Error("SNMP version 3 is recorded without its bytes, and cannot be replayed.");
    const socket = createSocket("udp4");
    await once(socket.bind(0, "127.0.0.1"), "listening");
    onTestFinished(() => void socket.close());
    socket.on("message", (request, { port, address }) => {
      const [id, , , oids] = communityMessageOf(request).fields;
      const cue = take(cues, ({ bytes }) => communityMessageOf(bytes).fields[3].body.equals(oids.body));
      void play(cue, systemClock, ({ bytes }) => {
        const reply = communityMessageOf(bytes);
        // Request ids are random.
        const isAnswer = reply?.fields[0].body.equals(communityMessageOf(cue.bytes).fields[0].body);
        socket.send(isAnswer ? datagramOf({ ...reply, fields: reply.fields.with(0, id) }) : bytes, port, address);
      });
    });
    return { host: "127.0.0.1", port: socket.address().port };
  },

  async "transport-stream"(cues, _, clock) {
    const { address } = await tcpServer((socket) =>
      socket.once("data", () => {
        const cue = take(cues, ({ what }) => what === "opened");
        if (cue.answers[0]?.what === "received") socket.write("HTTP/1.1 200 OK\r\n\r\n");
        void play(cue, clock, ({ bytes }) => socket.write(bytes));
      }),
    );
    return { url: `http://${address}/`, statusUrl: undefined };
  },
};

/** Gives the outcome that was recorded of each poll and sweep, and the one that the drivers give now. */
export async function replay(text: string) {
  const { format, links, devices, calls } = JSON.parse(text, (_, value) =>
    value?.regexp ? new RegExp(value.regexp) : value,
  );
  expect(format).toBe(RECORDING_FORMAT);
  // A pty's bytes pass through another process, which a clock of event loop turns would outrun.
  const clock = Object.values(links).some(({ serial }) => serial) ? systemClock : turningClock();
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const [opened, drivers, strange] = [{}, [], []];
  for (const [name, options] of Object.entries(links)) {
    const cues = cuesOf(calls.filter(({ device }) => devices[device].link === name));
    opened[name] = await linkFor(name, options, cues, clock, strange);
  }
  for (const [index, { driver, link, options }] of devices.entries()) {
    const cues = cuesOf(calls.filter(({ device }) => device === index));
    const keys = { ...options, ...(await STAND_INS[driver]?.(cues, options, clock)) };
    const context = { clock, signal: stop.signal, link: () => opened[link] };
    drivers.push(
      link || STAND_INS[driver] ? await (METERS[driver] ?? ANALYZERS[driver]).create(keys, context) : undefined,
    );
  }
  const [recorded, replayed] = [[], []];
  for (const { device, request, outcome } of calls.filter(({ device }) => drivers[device])) {
    const now = await outcomeOf(request ? drivers[device].sweep(request) : drivers[device].read());
    recorded.push(comparable(devices[device], outcome));
    replayed.push(comparable(devices[device], now));
  }
  expect(strange, "requests that the recording does not hold").toEqual([]);
  return { recorded, replayed };
}

/** Messages name addresses, and a tuner's status page is not recorded. */
function comparable({ name, driver }, outcome) {
  const { error, readings, trace } = JSON.parse(JSON.stringify(outcome));
  const kept = readings?.filter(({ unit }) => driver !== "transport-stream" || unit !== "%");
  return { name, error, readings: kept, trace };
}
