import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { csvLine } from "../../src/base/csv.js";
import { MOST_UPLOAD_BYTES } from "../../src/web/api/limits.js";
import { REPLIES } from "../../src/web/api/replies.js";
import { MOST_ROWS } from "../../src/web/site/waterfall.js";
import { csvOf, spur, station, traceOf } from "../spectrum/synthetic.js";
import { served } from "./support.js";

const TX = "transmitters/tx";

/** The body, once it has matched what the OpenAPI description says of it. */
function described(key: string, { status, body }) {
  expect(status, JSON.stringify(body)).toBe(200);
  // Parsing drops a key that is not described.
  expect(REPLIES[key.replace("tx/", ":transmitter/")].parse(body)).toEqual(body);
  return body;
}

test("an alarm is acknowledged, shelved, unshelved and held in maintenance", async () => {
  const { get, post, raise, clock } = await served();
  await clock.advance(1500);
  raise("vswr");
  const act = async (verb, body?) =>
    described(`POST alarms/tx/:alarm/${verb}`, await post(`alarms/tx/vswr/${verb}`, body)).alarm;
  expect((await act("ack", { user: "op", note: "On my\nway" })).acknowledged).toMatchObject({
    user: "op",
    note: "On my way",
  });
  expect((await act("shelve", "for=2h&note=Ice")).shelved).toMatchObject({
    until: "2026-01-01T02:00:01.500Z",
    note: "Ice",
  });
  expect((await act("unshelve")).state).toBe("unacknowledged");
  described(`POST ${TX}/maintenance`, await post(`${TX}/maintenance`, { for: "30min" }));
  expect(described("GET alarms", await get("alarms")).alarms).toMatchObject([{ state: "maintenance" }]);
  expect(described("GET status", await get("status")).transmitters[0].maintenance.user).toBe("local");
  expect((await post(`${TX}/maintenance/end`)).body).toEqual({ maintenance: null });
});

test("bad input is refused with its cause, and changes nothing", async () => {
  const { get, post, raise } = await served();
  raise("vswr");
  const shelve = (body) => post("alarms/tx/vswr/shelve", body);
  const cases = [
    [shelve({}), 400, /^for: Give a time/],
    [shelve({ for: 60 }), 400, /^for: Give a time/],
    [shelve({ for: "31d" }), 400, /30 days/],
    [shelve({ for: "1h", nite: "x" }), 400, /nite/],
    [shelve("{"), 400, /not JSON/],
    [shelve("null"), 400, /object/],
    [shelve({ for: "1h", note: "x".repeat(20_000) }), 413, /16 kB/],
    [post("alarms/tx/swr/ack"), 404, /tx\/vswr/],
    [post("transmitters/site/maintenance", { for: "1h" }), 404, /no transmitter/],
    [post("nothing"), 404, /no such route/],
    [get("transmitters/constructor/spectrum"), 404, /no transmitter/],
    [get("transmitters/other/history"), 404, /no transmitter/],
    [get("events?limit=1001"), 400, /^limit/],
    [get("events?from=2026-01-01T00:00:00"), 400, /^from/],
    [get(`${TX}/history?from=2026-02-01&to=2026-01-01`), 400, /before/],
    [get(`${TX}/history?points=1000000`), 400, /^points/],
    [get("events/x/evidence"), 404, /No trace/],
    [get("events/%zz/evidence"), 400, /not a valid/],
    [get("demo/faults"), 404, /nothing here/],
  ];
  for (const [reply, status, error] of cases)
    expect(await reply).toMatchObject({ status, body: { error: expect.stringMatching(error) } });
  expect((await get("events")).body.events).toHaveLength(1);
});

test("events come in pages, filtered, and as CSV", async () => {
  const { get, raise, post } = await served();
  for (let i = 0; i < 5; i++) raise(`point${i}`, i === 3 ? "At 100%." : "Too high.");
  await post("alarms/tx/point0/ack", { user: "=1+1", note: 'a "b", c' });
  const pages = async (key, cursor?) => {
    const { events, next } = described(
      "GET events",
      await get(`events?type=raised&limit=2${cursor === undefined ? "" : `&${key}=${cursor}`}`),
    );
    return [events.map(({ alarm }) => alarm.at(-1)).join(""), ...(next === null ? [] : await pages(key, next))];
  };
  expect(await pages("before")).toEqual(["43", "21", "0"]);
  expect(await pages("after", 0)).toEqual(["01", "23", "4"]);
  expect((await get("events?search=%25")).body.events).toMatchObject([{ alarm: "point3" }]);
  expect((await get("events?from=2026-01-01T02:00:00+01:00")).body.events).toEqual([]);
  expect((await get("events.csv?type=acknowledged")).body).toMatch(/^\ufeffseq,time.*\r\n.*,'=1\+1,"a ""b"", c",\r\n$/);
});

test("text cannot become a formula, and numbers stay numbers", () => {
  expect(csvLine(["=A1", "+1", "-1", "@x", " =A1", "a;=A1", "a-b", -1.5, null])).toBe(
    `'=A1,'+1,'-1,'@x,' =A1,"a;'=A1",a-b,-1.5,\r\n`,
  );
});

test("a violation shows in the plot, and keeps its trace beside the last good one", async () => {
  const { get, post, clock, station } = await served();
  await clock.advance(2500);
  expect(described(`GET ${TX}/reference`, await get(`${TX}/reference`)).reference).toBeNull();
  described(`POST ${TX}/reference`, await post(`${TX}/reference`, { user: "op" }));
  station.set("spur", true);
  await clock.advance(5000);
  const { spectrum } = described(`GET ${TX}/spectrum`, await get(`${TX}/spectrum`));
  expect(spectrum).toMatchObject({ scale: "mask", assessment: { verdict: "fail" } });
  expect((await get(`${TX}/reference`)).body.reference).toMatchObject({
    savedBy: "op",
    assessment: { verdict: "pass" },
  });
  const [event] = (await get("events?alarm=mask_violation")).body.events;
  expect(described("GET events/:seq/evidence", await get(`events/${event.seq}/evidence`))).toMatchObject({
    event: { seq: event.seq, hasEvidence: true },
    violation: { assessment: { verdict: "fail" } },
    lastGood: { assessment: { verdict: "pass" } },
  });
  station.set("off-air", true);
  await clock.advance(2000);
  expect((await post(`${TX}/reference`)).status).toBe(409);
  await post(`${TX}/reference/remove`);
  expect((await get(`${TX}/reference`)).body.reference).toBeNull();
});

test("the waterfall is bounded and shows the signal fall away, and history shows a gap as a gap", async () => {
  const { get, clock, station } = await served();
  await clock.advance(130_000);
  station.set("off-air", true);
  await clock.advance(30_000);
  const { rows } = described(`GET ${TX}/waterfall`, await get(`${TX}/waterfall`));
  expect(rows).toHaveLength(MOST_ROWS);
  expect(Math.abs(rows[0].levelDb[190] + 10)).toBeLessThan(5);
  expect(rows.at(-1).levelDb[190]).toBeLessThan(-60);
  const query = "?series=mask_margin&from=2026-01-01&to=2026-01-01T00:02:40Z";
  const { timeMs, series, events } = described(`GET ${TX}/history`, await get(`${TX}/history${query}`));
  expect(series[0].mean).toHaveLength(timeMs.length);
  expect([series[0].mean[0] > 0, series[0].mean.at(-1)]).toEqual([true, null]);
  expect(events).toMatchObject([{ alarm: "off_air" }]);
  const csv = (await get(`${TX}/history.csv${query}`)).body;
  expect(csv).toMatch(/^\ufefftime,mask_margin min \(dB\),.*\r\n2026-01-01T00:00:00.000Z,\d[^]*Z,,,\r\n$/);
});

test("an upload gets the plot and the verdict, with its responses applied", async () => {
  const { post } = await served();
  const file = csvOf(traceOf([station(27), spur(558.25, 70)]));
  const plain = described("POST check", await post("check?mask=stringent&rbw=10kHz", file));
  expect(plain).toMatchObject({ channelChosen: true, assessment: { channel: 27, verdict: "fail" } });
  expect(plain.assessment.marginDb).toBeCloseTo(-6, 0);
  const filter = "frequency_hz,gain_db\n540e6,0\n556e6,0\n557e6,-20\n562e6,-20\n";
  const filtered = await post(`check?mask=stringent&rbw=10kHz&filterResponseBytes=${filter.length}`, file + filter);
  expect(filtered.body.assessment).toMatchObject({ verdict: "pass", estimate: true });
  const two = csvOf(traceOf([station(27), station(29)], { toMhz: 575 }));
  expect(await post("check?mask=simple", two)).toMatchObject({ status: 400, body: { candidates: [27, 29] } });
  expect((await post("check?mask=simple&name=notes.txt", "hello")).body.error).toMatch(/notes.txt/);
});

test.each([{}, { "transfer-encoding": "chunked" }])("an upload over the limit is refused (%o)", async (headers) => {
  const { url, post } = await served();
  const bytes = Buffer.alloc(MOST_UPLOAD_BYTES + 1);
  const body = headers["transfer-encoding"] ? new Blob([bytes]).stream() : bytes;
  const reply = await fetch(`${url}/api/v1/check?mask=simple`, { method: "POST", body, duplex: "half" });
  expect([reply.status, await reply.json()]).toEqual([413, { error: "That is over the limit of 16 MB." }]);
  expect((await post("check?mask=simple")).body.error).toMatch(/no trace/);
});

test("the demo's faults can be switched", async () => {
  const fault = { name: "spur", label: "Spur", on: false };
  const { post } = await served({}, { demo: { faults: () => [fault], set: (_, on) => (fault.on = on) } });
  expect(described("POST demo/faults/:name", await post("demo/faults/spur", { on: true })).faults[0].on).toBe(true);
  expect((await post("demo/faults/other", { on: true })).status).toBe(404);
});

test("the OpenAPI description holds the validators' limits, and is compressed for a distant client", async () => {
  const { get } = await served({ trustedProxies: "127.0.0.1" });
  const { bytes } = await get("openapi.json", {
    headers: { "accept-encoding": "gzip", "x-forwarded-for": "192.0.2.1" },
  });
  const text = String(gunzipSync(bytes));
  const { paths, components } = JSON.parse(text);
  expect(paths["/api/v1/events"].get.parameters.find(({ name }) => name === "limit").schema.maximum).toBe(1000);
  expect(
    paths["/api/v1/alarms/{transmitter}/{alarm}/shelve"].post.requestBody.content["application/json"].schema.required,
  ).toEqual(["for"]);
  const referred = [...text.matchAll(/"\$ref":"(.*?)"/g)].map(([, ref]) => ref.replace("#/components/schemas/", ""));
  expect(new Set(referred)).toEqual(new Set(Object.keys(components.schemas)));
});
