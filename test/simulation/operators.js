/** What people do at the dashboard. Each act is told to the oracle, with what the person saw. */
import { deadlines } from "../../dist/lib/src/measurements/deadlines/index.js";

const ACTOR = { user: "pat" };

const chosen = (views, which) => views.filter((_, i) => which === "all" || i === which % views.length);

export const OPERATORS = {
  acknowledge({ which }, { alarms }, oracle) {
    for (const view of chosen(
      alarms.views().filter(({ state }) => state === "unacknowledged"),
      which,
    )) {
      oracle.answered("acknowledged", view);
      alarms.acknowledge(view.transmitter, view.alarm, ACTOR);
    }
  },
  shelve({ which, holdS }, { alarms }, oracle) {
    for (const view of chosen(
      alarms.views().filter(({ active }) => active),
      which,
    )) {
      oracle.answered("shelved", view, holdS);
      alarms.shelve(view.transmitter, view.alarm, 1000 * holdS, ACTOR);
    }
  },
  unshelve(_, { alarms }, oracle) {
    for (const view of alarms.views().filter(({ state }) => state === "shelved")) {
      oracle.released("shelved", view);
      alarms.unshelve(view.transmitter, view.alarm, ACTOR);
    }
  },
  maintain({ id, holdS }, { alarms, config }, oracle) {
    if (!config.transmitters[id]) return;
    oracle.answered("maintenance", { transmitter: id }, holdS);
    alarms.startMaintenance(id, 1000 * holdS, ACTOR);
  },
  endMaintenance({ id }, { alarms }, oracle) {
    if (!alarms.maintenance(id)) return;
    oracle.released("maintenance", { transmitter: id });
    alarms.endMaintenance(id, ACTOR);
  },
  logIn(_, { sessions }, oracle) {
    oracle.loggedIn(sessions.open(ACTOR.user));
  },
  comeBack(_, { sessions }, oracle) {
    if (oracle.login && sessions.userOf(oracle.login.secret)) oracle.admitted();
  },
  enterFrequency({ id, day }, { measurements, config }, oracle) {
    try {
      if (!config.transmitters[id]) return;
      measurements.running(deadlines).fcc.enter(id, { day, ...ACTOR });
      oracle.entered(id, day);
    } catch (error) {
      // The person is told that nothing was entered.
      if (error.name !== "InputError") throw error;
    }
  },
};

/** What the dashboard shows. */
export const dashboardOf = ({ alarms, measurements }) => ({
  alarms: alarms.views(),
  hasWindow: (id) => alarms.maintenance(id) !== null,
  clocks: (id) => measurements.running(deadlines).fcc.statusOf(id),
});
