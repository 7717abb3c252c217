/** Faults that the simulation found, each cut down to a short plan. They are played before any seed. */
const EAST = { meterS: 5, raiseS: 5, clearS: 10, temperature: [60, 75], lineS: 0, analyzerS: 0, leastPowerShare: 0 };

const notifier = (type, ...addresses) => ({ type, addresses, digestS: 0 });
const fault = (atS, forS, field = "vswr", value = 4) => ({ atS, kind: "fault", id: "east", field, value, forS });
const dead = (atS, forS, name) => ({ atS, kind: "device", id: "east", name, state: "dead", forS });
const disk = (atS, forS, state) => ({ atS, kind: "disk", state, forS });
const kill = (atS, downS = 1) => ({ atS, kind: "restart", how: "kill", downS });
const reload = (atS, edit = "nothing") => ({ atS, kind: "reload", edit, seed: 1 });

function plan(endS, steps, { east, ...site } = {}) {
  const usual = { notify: { ops: notifier("webhook", 0) }, routes: [], names: 1, addresses: 1 };
  return { seed: 1, sweepS: 1, endS, steps, site: { transmitters: { east: { ...EAST, ...east } }, ...usual, ...site } };
}

export const FOUND = {
  "a service that refuses even word of its own failure has not caught up": plan(240, [kill(200)], {
    notify: { ops: notifier("alertmanager", 11) },
  }),
  "a fault that returns is paged, though a full disk lost its clearing": plan(300, [
    fault(10, 30),
    disk(30, 60, "full"),
    kill(80),
    fault(80, 300),
  ]),
  "a queue that cannot be read has not caught up": plan(100, [fault(10, 20), disk(70, 30, "locked"), reload(80)], {
    notify: { ops: notifier("slack", 11) },
  }),
  "an event that PagerDuty is not sent is no delivery": plan(
    100,
    [fault(10, 20), { atS: 70, kind: "maintain", id: "east", holdS: 60 }],
    { notify: { ops: notifier("pagerduty", 11) } },
  ),
  "a crash loop on a full disk stops the dead-man pings": plan(
    100,
    [disk(1, 99, "full"), ...Array.from({ length: 14 }, (_, i) => kill(5 + 5 * i))],
    { hasDeadman: true },
  ),
  "a chattering alarm's clearing does not wait a second time behind its raise": plan(
    1200,
    [{ ...fault(10, 240), onS: 20, offS: 40 }],
    { notify: { ops: { ...notifier("alertmanager", 0), digestS: 300 } } },
  ),
  "a meter that comes back out of step is no unknown VSWR": plan(
    200,
    [dead(20, 12, "coupler"), dead(38, 120, "amplifier")],
    { east: { lineS: 5 } },
  ),
  "trips that the analyzer confirms only as each ends are raised": {
    ...plan(700, [{ ...fault(68, 700, "isOff", 1), onS: 12, offS: 8 }], { east: { analyzerS: 30, clearS: 60 } }),
    sweepS: 10,
  },
  "power that swings between two polls makes no false VSWR": plan(
    300,
    [fault(1, 300, "vswr", 1.6), { ...fault(29, 270, "powerShare", 0.3), onS: 4, offS: 11 }],
    { east: { meterS: 15, lineS: 10 } },
  ),
  "a meter that is dead at the start is one alarm, and not an unknown VSWR too": plan(120, [dead(0, 120, "coupler")], {
    east: { lineS: 5 },
  }),
  "reflected power from before the transmitter went off does not show it on": plan(
    100,
    [fault(10, 100), fault(47, 100, "isOff", 1)],
    { east: { meterS: 2, lineS: 15 } },
  ),
  "a moment on the air that only the analyzer saw is no disagreement": {
    ...plan(1300, [fault(594, 575, "isOff", 1), fault(1171, 181, "isOff", 1)], {
      east: { meterS: 15, lineS: 15, analyzerS: 30, clearS: 60 },
    }),
    sweepS: 3,
  },
  "a violation that once came and went with the attenuation check is not put down to the analyzer for long": {
    ...plan(
      1560,
      [
        { ...fault(953, 575, "isOverMask", 1), onS: 8, offS: 8 },
        fault(1088, 59, "isOff", 1),
        fault(1192, 618, "isOverMask", 1),
      ],
      { east: { meterS: 10, analyzerS: 60, raiseS: 20, clearS: 30 } },
    ),
    sweepS: 10,
  },
  "a page that was delivered while the record could not be read is not sent again": plan(
    900,
    [
      fault(10, 100),
      { atS: 12, kind: "destination", address: 0, state: "unanswered", forS: 200 },
      disk(60, 700, "locked"),
    ],
    { notify: { ops: notifier("alertmanager", 0) } },
  ),
  "a VSWR whose pair of readings is awaited is not unknown": {
    ...plan(200, [fault(48, 44, "lacksReflected", 1)], { east: { meterS: 2, lineS: 10, raiseS: 10, clearS: 60 } }),
    seed: 4,
  },
  "an incident that was opened while the record could not be read is resolved under its own key": plan(
    400,
    [fault(1, 10), kill(60), disk(60, 60, "locked"), fault(70, 100), reload(100, "the site's names")],
    { notify: { ops: notifier("pagerduty", 0) } },
  ),
  "a raise that a locked disk held up behind its clearing is not the last word": plan(500, [
    { atS: 1, kind: "destination", address: 0, state: "unreachable", forS: 80 },
    fault(10, 50),
    { atS: 30, kind: "shelve", which: 0, holdS: 14_400 },
    disk(40, 200, "locked"),
    fault(150, 500),
  ]),
  "a raise that a locked disk held up behind its acknowledgement is not the last word": plan(300, [
    { atS: 1, kind: "destination", address: 0, state: "unreachable", forS: 80 },
    fault(10, 300),
    disk(62, 170, "locked"),
    { atS: 63, kind: "acknowledge", which: "all" },
  ]),
  "a window that was replaced while the record could not be read does not come back": plan(300, [
    { atS: 5, kind: "maintain", id: "east", holdS: 14_400 },
    disk(20, 150, "locked"),
    kill(30),
    { atS: 50, kind: "maintain", id: "east", holdS: 60 },
  ]),
  "nor does one that the last run could not write": plan(300, [
    disk(4, 170, "locked"),
    { atS: 10, kind: "maintain", id: "east", holdS: 14_400 },
    kill(30),
    { atS: 50, kind: "maintain", id: "east", holdS: 60 },
  ]),
  "nor does a shelf": plan(300, [
    fault(1, 300),
    { atS: 15, kind: "shelve", which: 0, holdS: 14_400 },
    disk(20, 150, "locked"),
    kill(30),
    { atS: 50, kind: "shelve", which: 1, holdS: 60 },
  ]),
  "a return to the air that the reflected meter sees first is no disagreement": {
    ...plan(300, [fault(10, 131, "isOff", 1), fault(100, 200)], {
      east: { meterS: 15, lineS: 15, analyzerS: 30, clearS: 60 },
    }),
    sweepS: 10,
  },
  "trips whose every gap the analyzer glimpses are raised": {
    ...plan(1000, [{ ...fault(40, 1000, "isOff", 1), onS: 12, offS: 8 }], {
      east: { meterS: 2, analyzerS: 60, raiseS: 20, clearS: 30 },
    }),
    sweepS: 10,
  },
  "a step of the date just before a reload brings no escalation forward": plan(
    400,
    [fault(1, 400), { atS: 100, kind: "clock", to: 25, forS: 300 }, reload(110)],
    {
      notify: { ops: notifier("webhook", 0), chief: notifier("webhook", 1) },
      routes: [{ to: "ops", severity: "warning", escalate: [{ afterS: 120, to: "chief" }] }],
    },
  ),
  "a digest that is refused is no recovery": plan(300, [
    { atS: 1, kind: "destination", address: 0, state: "silent", forS: 300 },
    fault(10, 20),
    // This draws the mistyped address.
    { ...reload(200, "an address corrected"), seed: 2 },
  ]),
  "a new notifier hears of a fault whose spells fall between the ticks": plan(
    900,
    [{ ...fault(8, 900, "temperatureC", 85), onS: 4, offS: 12 }, reload(451, "a notifier replaced")],
    { east: { clearS: 30 } },
  ),
};
