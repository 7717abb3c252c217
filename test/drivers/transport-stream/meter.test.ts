import { createSocket } from "node:dgram";
import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { transportStream } from "../../../drivers/transport-stream/index.js";
import { usualStatusUrl } from "../../../drivers/transport-stream/tuner-status.js";
import { repeat } from "../../../src/base/clock.js";
import { parse } from "../../../src/base/schema.js";
import { sendUdp, serveTuner } from "../../../src/simulator/transport-stream-server.js";
import { channelTable, section, SimulatedMultiplex } from "../../../src/simulator/transport-stream.js";
import { ManualClock } from "../../support/clock.js";
import { freeUdpPort, readStream, serveHttp, streamMeter, whileTimePasses } from "../../support/transport-stream.js";

const station = (fault?) => ({ tsid: 0x1235, shortName: "K27AB-D", lines: 480, fault });
const HEALTHY = {
  program_present: { value: 1 },
  video_height: { value: 480, quality: "good", text: "704x480p MPEG-2" },
  tsid: { value: 0x1235, text: "4661 (0x1235)" },
  vct_tsid: { value: 0x1235 },
  short_name: { text: "K27AB-D" },
  continuity_errors: { value: 0 },
  crc_errors: { value: 0 },
};

describe("over HTTP", () => {
  async function tuned(state, more = {}) {
    const clock = new ManualClock();
    const tuner = await serveTuner(state, 551e6, clock);
    onTestFinished(() => tuner.close());
    return { clock, tuner, ...(await streamMeter({ url: tuner.url, statusUrl: tuner.statusUrl, ...more }, clock)) };
  }

  test("reads the programme and the signal, and then frees the tuner", async () => {
    const { clock, tuner, read } = await tuned(station());
    expect(await whileTimePasses(clock, read())).toMatchObject({
      ...HEALTHY,
      signal_quality: { value: 96, unit: "%" },
    });
    await expect.poll(() => tuner.tunersInUse() + clock.pending).toBe(0);
  });

  test("a status page that hangs costs only the signal readings", async () => {
    const { clock, read } = await tuned(station(), { statusUrl: await serveHttp(() => {}) });
    expect(await whileTimePasses(clock, read())).toMatchObject({ ...HEALTHY, signal_quality: { quality: "unknown" } });
  });

  test("another viewer's tuner is not taken for ours", async () => {
    const tuners = [473e6, 551e6].map((Frequency, i) => ({ Frequency, SignalStrengthPercent: 10 + i }));
    const statusUrl = await serveHttp((_, response) => response.end(JSON.stringify(tuners)));
    const { clock, read } = await tuned(station(), { statusUrl });
    expect((await whileTimePasses(clock, read())).signal_strength.value).toBe(11);
  });

  test("a busy tuner is unknown, until it has been busy for an hour", async () => {
    const { clock, read } = await tuned(station("busy-tuner"));
    expect(new Set(Object.values(await read()).map((reading) => reading.quality))).toEqual(new Set(["unknown"]));
    await clock.advance(3599e3);
    expect((await read()).program_present).toMatchObject({ value: null, text: "the tuner is busy" });
    await clock.advance(1e3);
    await expect(read()).rejects.toMatchObject({ kind: "busy", message: expect.stringMatching(/805 All Tuners/) });
  });

  test.each([
    ["a free tuner", [{ Resource: "tuner0" }], 5000, 0],
    ["no status", undefined, 5000, "refused"],
    ["every tuner in use", [{ Resource: "tuner0", Frequency: 473e6 }], 5000, null],
    ["no search", [{ Resource: "tuner0" }], 0, null],
  ])("a second 503 with no reason, and %s", async (_, tuners, afterMs, expected) => {
    const clock = new ManualClock();
    const url = await serveHttp((_, response) => clock.after(afterMs, () => response.writeHead(503).end()));
    const statusUrl = tuners && (await serveHttp((_, response) => response.end(JSON.stringify(tuners))));
    const { read } = await streamMeter({ url, statusUrl }, clock);
    const poll = () =>
      whileTimePasses(clock, read()).then(
        ({ program_present }) => program_present.value,
        ({ kind }) => kind,
      );
    expect([await poll(), await poll()]).toEqual([null, expected]);
  });

  test.each([
    ["an empty cable table", section(0xc9, 0, Buffer.of(0, 0, 0xfc, 0))],
    ["another station's table", channelTable(9, [{ shortName: "SISTER", tsid: 9 }])],
    ["a table of a later protocol", section(0xc8, 0x1235, Buffer.of(1, 0, 0xfc, 0))],
  ])("%s does not displace the station's own", async (_, table) => {
    const source = new SimulatedMultiplex(station());
    const other = () => source.packets(0x1ffb, Buffer.concat([Buffer.of(0), table]));
    expect(await readStream(Buffer.concat([...other(), source.next(), ...other()]))).toMatchObject(HEALTHY);
  });

  test("a tuner that finds no signal has nothing to watch", async () => {
    const { read } = await tuned(station("no-signal"));
    expect(await read()).toMatchObject({ program_present: { value: 0 }, tsid: { quality: "unknown" } });
  });

  test("stopping in mid-sample frees the tuner", async () => {
    const { tuner, read, stop } = await tuned(station());
    const reading = read();
    await expect.poll(tuner.tunersInUse).toBe(1);
    stop();
    await expect(reading).rejects.toMatchObject({ kind: "closed" });
    await expect.poll(tuner.tunersInUse).toBe(0);
  });

  test.each([
    ["refused", (response) => response.writeHead(404).end()],
    ["refused", (response) => response.writeHead(302, { location: "/elsewhere" }).end()],
    ["garbled", (response) => response.end("<html>".repeat(500))],
    ["connect", (response) => response.destroy()],
    ["timeout", () => {}],
  ])("a server's fault is %s, and the URL's secrets stay out of it", async (kind, answer) => {
    const clock = new ManualClock();
    const origin = await serveHttp((_, response) => answer(response));
    const { read } = await streamMeter({ url: `${origin.replace("//", "//me:hush@")}/?key=hush` }, clock);
    await expect(whileTimePasses(clock, read())).rejects.toMatchObject({
      kind,
      message: expect.not.stringMatching(/hush/),
    });
  });

  test("a stream cut short can show a programme, but not the lack of one or of a name", async () => {
    const moment = (fault) => new SimulatedMultiplex(station(fault)).next();
    await expect(readStream(moment("lost-programme"))).rejects.toMatchObject({ kind: "closed" });
    expect(await readStream(moment("no-psip"))).toMatchObject({
      program_present: { value: 1 },
      short_name: { value: null },
    });
  });

  test("only an HDHomeRun's URL implies a status page", () => {
    expect(usualStatusUrl(new URL("http://192.0.2.5:5004/auto/ch551000000")).href).toBe("http://192.0.2.5/status.json");
    expect(usualStatusUrl(new URL("http://192.0.2.5:8080/auto/ch551000000"))).toBeUndefined();
  });
});

describe("over UDP", () => {
  async function listening() {
    const [clock, port] = [new ManualClock(), await freeUdpPort()];
    const meter = await streamMeter({ url: `udp://@127.0.0.1:${port}` }, clock);
    return { clock, port, read: () => whileTimePasses(clock, meter.read()) };
  }

  test("follows the stream from poll to poll, and silence is the meter's fault", async () => {
    const { clock, port, read } = await listening();
    const state = station();
    onTestFinished(sendUdp(state, port, clock));
    expect(await read()).toMatchObject(HEALTHY);
    state.fault = "null-packets";
    expect((await read()).program_present.value).toBe(0);
    state.fault = "no-signal";
    await expect(read()).rejects.toMatchObject({ kind: "timeout" });
  });

  test("takes off an RTP header, with its extension", async () => {
    const { clock, port, read } = await listening();
    const [source, socket] = [new SimulatedMultiplex(station()), createSocket("udp4")];
    onTestFinished(() => void socket.close());
    const header = Buffer.from("902100010000000000000001beef000147474747", "hex");
    repeat(clock, 100, () => socket.send([header, source.next()], port, "127.0.0.1"));
    expect(await read()).toMatchObject(HEALTHY);
  });

  test("says when the port is taken", async () => {
    const { port, read } = await listening();
    const other = createSocket("udp4");
    onTestFinished(() => void other.close());
    await once(other.bind(port, "127.0.0.1"), "listening");
    await expect(read()).rejects.toThrow(/Cannot listen on 127.0.0.1:\d+ \(EADDRINUSE\)/);
  });
});

test.each([
  [{ url: "udp://239.1.1.1" }, /port/],
  [{ url: "rtsp://192.0.2.5/" }, /starts with http/],
  [{}, /missing/],
  [{ url: "http://192.0.2.5/", sample: "100ms" }, /1s to 10s/],
])("the config %j is refused", (options, why) => {
  expect(parse(transportStream.options, options).problems).toMatchObject([{ message: expect.stringMatching(why) }]);
});
