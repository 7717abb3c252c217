/** Faults that the daemon once had, to be put back into its built code as it loads. The simulation must catch each. */
const has =
  (...wanted) =>
  ({ steps }) =>
    wanted.every((keys) => steps.some((step) => Object.entries(keys).every(([key, value]) => step[key] === value)));

const east = ({ site }) => site.transmitters.east;
const flickers = ({ steps }, field) => steps.some((step) => step.field === field && step.onS && step.forS > 400);

/**
 * `symptom` is what the oracle must say. `suits` saves time, by passing over the seeds that lack the makings of it.
 * Each patch is a file of src/, a piece of its text, and what takes its place.
 */
const fault = (symptom, suits, ...patches) => ({ symptom, suits, patches });

export const FAULTS = {
  "new-notifier-hears-nothing": fault(/does not know that east/, has({ edit: "a notifier replaced" }), [
    "outputs/notify/reconciler",
    "[...untold, ...ended]",
    "ended",
  ]),
  "renamed-notifier-hears-no-end": fault(/left believing/, has({ edit: "a notifier renamed" }), [
    "outputs/notify/reconciler",
    "this.options.ledger.inherit(this.id)",
    "undefined",
  ]),
  "incident-outlives-a-site-id": fault(/left believing/, has({ edit: "the site's names" }), [
    "outputs/notify/services/pagerduty",
    "open[key]?.sites.length",
    "false",
  ]),
  "spells-between-ticks": fault(
    /does not know that/,
    (plan) => plan.steps.some(({ onS, forS }) => onS && forS > 400) && has({ kind: "reload" })(plan),
    ["alarms/engine", "wasWaiting &&", "false &&"],
  ),
  "refusal-forgotten-at-reload": fault(/caught up/, (plan) => plan.site.mistyped && has({ kind: "reload" })(plan), [
    "outputs/notify/reconciler",
    "return this.options.ledger.of(",
    "return this.refusedMs.size && this.options.ledger.of(",
  ]),
  "crash-loop-pings": fault(
    /crash loop/,
    ({ site, steps }) => site.hasDeadman && steps.filter(({ how }) => how).length > 20,
    ["daemon/daemon", "run.isTrusted", "true"],
  ),
  "meters-out-of-step": fault(
    /east\/vswr/,
    (plan) => east(plan).lineS === east(plan).meterS && has({ state: "dead" }, { field: "vswr" })(plan),
    ["monitor/derived", "return isBetween &&", "return false &&"],
    ["monitor/transmitter", "other.hurry(monoMs);", ""],
    ["monitor/checks/readings", "else if (!isExplained)", "else if (false)"],
  ),
  "trips-outrun-the-analyzer": fault(
    /off_air has long come and gone/,
    (plan) => east(plan).analyzerS && east(plan).meterS < 8 && plan.sweepS === 10 && flickers(plan, "isOff"),
    ["monitor/air", "this.trips.outrunAnalyzer(raiseAfterMs, nowMs)", "false"],
  ),
  "arcs-from-a-warning": fault(
    /vswr has long come and gone/,
    (plan) => east(plan).meterS < 4 && flickers(plan, "vswr") && has({ value: 1.6 })(plan),
    ["alarms/delays", "const isAtFault =", "if (raised) critical.spellsMs = 0; const isAtFault ="],
  ),
  "frozen-trace": fault(/frozen/, (plan) => east(plan).analyzerS && has({ state: "frozen" })(plan), [
    "monitor/monitor",
    "repeats.check(",
    "void (",
  ]),
  "point-named-off-air": fault(/east\/off_air/, (plan) => east(plan).hasInterlock && has({ field: "isOff" })(plan), [
    "alarms/kinds",
    "`${reading}_reading`",
    "reading",
  ]),
  "milliamps-taken-as-amps": fault(/pa_current is truly/, has({ field: "currentA" }), [
    "config/limits",
    "setting.value * ratio",
    "setting.value",
  ]),
  "low-power-answers-high": fault(/nobody saw "high"/, has({ value: 0.7 }, { kind: "acknowledge" }, { value: 1.8 }), [
    "monitor/checks/limits",
    "causes: [side],",
    "",
  ]),
  "one-unknown-answers-another": fault(
    /nobody saw "lacks/,
    has({ field: "lacksTemperature" }, { kind: "acknowledge" }, { field: "lacksReflected" }),
    ["monitor/checks/readings", "causes: gaps.map(({ name }) => name),", ""],
  ),
  "answer-outlives-a-lost-clearing": fault(
    /acknowledged, by an answer that is over/,
    has({ kind: "acknowledge" }, { state: "full" }, { kind: "restart" }),
    ["store/store", "state.isUnread ? unwritten.read() : []", "[]"],
    ["alarms/engine", "this.options.afterCrash === true", "false"],
  ),
  "window-outlives-1970": fault(
    /after its window has ended/,
    has({ holdS: 14_400 }, { skipS: 172_800 }, { to: "1970" }),
    ["alarms/expiries", "overdueMs >= 0", "false"],
  ),
  "login-revived-in-1970": fault(/expired login/, has({ skipS: 3_456_000 }, { to: "1970" }), [
    "web/access/sessions",
    "this.clock.wallMs() < session.usedMs - CLOCK_SLACK_MS",
    "false",
  ]),
  "page-as-a-window-ends": fault(
    /off_air .* known to be over/,
    has({ kind: "maintain" }, { field: "isOff" }, { kind: "endMaintenance" }),
    ["alarms/engine", "if (this.stands(record, now))", "if (true)"],
  ),
  "unread-deadlines-overwritten": fault(
    /measurement .* is lost/,
    has({ kind: "enterFrequency" }, { kind: "restart" }, { state: "locked" }),
    ["measurements/deadlines/fcc-deadlines", "store.notes.isUnread?.()", "false"],
  ),
  "reload-drops-the-unwritten": fault(/not in the record/, has({ state: "locked" }, { kind: "reload" }), [
    "commands/support/service",
    "await running.stop({ restarting: true, next: next.config });",
    "await running.stop({ restarting: true, next: next.config }); lifetime.close();",
  ]),
};
