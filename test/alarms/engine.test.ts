import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AlarmEngine } from "../../src/alarms/engine.js";
import { type AlarmEvent, type Condition, HIDDEN, NORMAL, UNKNOWN } from "../../src/alarms/types.js";
import { memoryStorage } from "../support/storage.js";

const WARNING: Condition = { state: "active", severity: "warning", message: () => "warm" };
const CRITICAL: Condition = { state: "active", severity: "critical", message: () => "hot" };
const TIMING = { raiseAfterMs: 5000, clearAfterMs: 30_000 };
const OPERATOR = { user: "operator", note: "on my way" };

function bench() {
  const { journal } = memoryStorage();
  const events: AlarmEvent[] = [];
  const now = { monoMs: 0, wallMs: Date.UTC(2026, 0, 1) };
  const emit = (change) => (journal.commit(change, []), events.push(change.event));
  const boot = () => new AlarmEngine({ site: "ridge", who: (id) => id, emit, ...journal }, journal.saved(), now);
  const it = {
    engine: boot(),
    now,
    events,
    restart: () => void (it.engine = boot()),
    /** Reports the condition once a second. */
    hold(condition: Condition, seconds: number) {
      for (let i = 0; i < seconds; i++) {
        it.engine.report("tx", "heat", condition, TIMING, now);
        now.monoMs += 1000;
        now.wallMs += 1000;
        it.engine.tick(now);
      }
    },
    /** What has happened since the last look. */
    news: () => events.splice(0).map((e) => [e.type, e.severity, e.suppressed].filter(Boolean).join(" ")),
    state: () => it.engine.views()[0]?.state,
  };
  return it;
}

function raised(condition = WARNING) {
  const it = bench();
  it.hold(condition, 6);
  it.news();
  return it;
}

describe("delays", () => {
  test("an alarm is raised after its delay, and cleared after its other delay", () => {
    const it = bench();
    it.hold(WARNING, 5);
    expect(it.events).toEqual([]);
    it.hold(WARNING, 1);
    expect(it.events).toMatchObject([{ seq: 1, site: "ridge", alarm: "heat", type: "raised", message: "tx: warm" }]);
    it.hold(NORMAL, 30);
    expect(it.events).toHaveLength(1);
    it.hold(NORMAL, 1);
    expect(it.events[1]).toMatchObject({ seq: 2, type: "cleared", raisedSeq: 1 });
  });

  test.each([
    ["by a true clock", 0, "cleared after 31 s."],
    ["before the board learnt the date", 56 * 365 * 86_400_000, "cleared."],
  ])("an alarm raised %s says only what is known of how long it lasted", (_, stepMs, words) => {
    const it = raised();
    it.now.wallMs += stepMs;
    it.hold(NORMAL, 31);
    expect(it.events[0].message).toContain(words);
  });

  test("one measurement that stays fresh confirms nothing", () => {
    const it = bench();
    it.hold({ ...CRITICAL, evidenceMs: 0 }, 60);
    expect(it.news()).toEqual([]);
  });

  test.each([
    ["normal drops", NORMAL, []],
    ["hidden drops", HIDDEN, []],
    ["unknown holds", UNKNOWN, ["raised warning"]],
  ])("%s a pending raise", (_, between, expected) => {
    const it = bench();
    it.hold(WARNING, 3);
    it.hold(between, 1);
    it.hold(WARNING, 3);
    expect(it.news()).toEqual(expected);
  });

  test("swinging between warning and critical raises a warning", () => {
    const it = bench();
    for (let i = 0; i < 10; i++) it.hold(i % 2 ? WARNING : CRITICAL, 1);
    expect(it.news()).toEqual(["raised warning"]);
  });

  test("a step of the wall clock changes no delay and no shelf", () => {
    const it = raised();
    it.engine.shelve("tx", "heat", 60_000, OPERATOR, it.now);
    it.now.wallMs += 1e12;
    it.hold(NORMAL, 10);
    expect(it.news()).toEqual(["shelved warning"]);
  });

  test("no alarm clears or is lowered except on evidence that has lasted", () => {
    const step = fc.tuple(fc.constantFrom(WARNING, CRITICAL, NORMAL, UNKNOWN, HIDDEN), fc.integer({ min: 1, max: 40 }));
    const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      const it = raised(CRITICAL);
      const seen: Condition[] = [];
      for (const [condition, seconds] of steps) {
        for (let i = 0; i < seconds; i++) {
          it.hold(condition, 1);
          seen.push(condition);
          const [news = ""] = it.news();
          if (news.startsWith("cleared")) expect(seen.slice(-31)).toEqual(Array(31).fill(NORMAL));
          if (news.startsWith("lowered")) expect(seen.slice(-31)).toEqual(Array(31).fill(WARNING));
        }
      }
    });
    fc.assert(property, { seed: 794, numRuns: 300 });
  });
});

describe("lifecycle", () => {
  test("a rise in severity alarms again, even once acknowledged; a fall does not", () => {
    const it = raised();
    it.engine.acknowledge("tx", "heat", OPERATOR, it.now);
    expect(it.events[0]).toMatchObject({ type: "acknowledged", ...OPERATOR });
    it.hold(CRITICAL, 6);
    expect(it.state()).toBe("unacknowledged");
    it.hold(WARNING, 31);
    expect(it.news()).toEqual(["acknowledged warning", "raised critical", "lowered warning"]);
  });

  test("an alarm that clears unacknowledged waits to be seen", () => {
    const it = raised();
    it.hold(NORMAL, 31);
    expect(it.state()).toBe("returned");
    it.engine.acknowledge("tx", "heat", OPERATOR, it.now);
    expect(it.state()).toBe("normal");
  });

  test("a new cause alarms again, and one going away does not", () => {
    const it = raised({ ...WARNING, causes: ["a"] });
    it.hold({ ...WARNING, causes: ["a", "b"] }, 3);
    it.hold({ ...WARNING, causes: ["b"] }, 3);
    expect(it.news()).toEqual(["raised warning"]);
  });

  test("a shelf quiets recurrences, and alarms again when it runs out", () => {
    const it = raised();
    it.engine.shelve("tx", "heat", 100_000, OPERATOR, it.now);
    it.hold(NORMAL, 31);
    it.hold(WARNING, 6);
    // Whoever was paged for the first raise is still told of its end.
    expect(it.news()).toEqual(["shelved warning", "cleared warning", "raised warning shelved"]);
    it.hold(WARNING, 63);
    expect(it.news()).toEqual(["raised warning", "unshelved warning"]);
  });

  test("a shelved warning that turns critical comes off the shelf", () => {
    const it = raised();
    it.engine.shelve("tx", "heat", 3600e3, OPERATOR, it.now);
    it.hold(CRITICAL, 6);
    expect(it.news()).toEqual(["shelved warning", "raised critical"]);
  });

  test("maintenance pages nobody, and what is still wrong at its end does", () => {
    const it = bench();
    it.engine.startMaintenance("tx", 60_000, OPERATOR, it.now);
    it.hold(CRITICAL, 6);
    it.hold(NORMAL, 31);
    it.hold(CRITICAL, 6);
    expect(it.news().slice(1)).toEqual(["raised", "cleared", "raised"].map((type) => `${type} critical maintenance`));
    expect(it.state()).toBe("maintenance");
    it.hold(CRITICAL, 17);
    expect(it.news()).toEqual(["raised critical", "maintenance_ended warning"]);
  });

  test("acting on an alarm that was never raised says so", () => {
    const it = bench();
    expect(() => it.engine.acknowledge("tx", "hat", OPERATOR, it.now)).toThrow(/tx has no alarm hat/);
  });
});

describe("restart", () => {
  test("it neither repeats a page nor forgets an alarm", () => {
    const it = raised(CRITICAL);
    it.restart();
    expect(it.engine.views()).toMatchObject([{ active: true, frozen: true }]);
    it.hold(CRITICAL, 60);
    expect(it.news()).toEqual([]);
    it.hold(NORMAL, 31);
    expect(it.news()).toEqual(["cleared critical"]);
  });

  test("a board that boots in 1970 keeps a shelf for no longer than was asked", () => {
    const it = raised();
    it.engine.shelve("tx", "heat", 60_000, OPERATOR, it.now);
    it.now.wallMs = 0;
    it.restart();
    it.hold(WARNING, 59);
    expect(it.state()).toBe("shelved");
    it.hold(WARNING, 1);
    expect(it.state()).toBe("unacknowledged");
  });

  test("an alarm that no check speaks of any more is retired; one that is unknown is not", () => {
    const it = raised();
    it.restart();
    it.hold(UNKNOWN, 1);
    it.engine.retire((_, reported) => !reported, it.now);
    expect(it.news()).toEqual([]);
    it.restart();
    it.engine.retire((_, reported) => !reported, it.now);
    expect(it.events).toMatchObject([{ type: "cleared", message: expect.stringContaining("no longer watches") }]);
    it.restart();
    expect(it.engine.views()).toEqual([]);
  });
});
