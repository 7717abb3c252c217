/** The FCC's deadlines. They apply to every transmitter, and so have no config. */
import type { Row } from "../../monitor/status-schema.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import { DAY_MS } from "../../rules/dates.js";
import { defineMeasurement } from "../contract.js";
import { CLOCK_WRONG, FccDeadlines, FREQUENCY, SILENCE } from "./fcc-deadlines.js";
import { status } from "./status.js";

const DAY_S = DAY_MS / 1000;

export const deadlines = defineMeasurement({
  keys: {},
  status,
  alarms: [SILENCE, FREQUENCY, CLOCK_WRONG],
  metrics: {
    fcc_silent_seconds: {
      help: "The time off the air that the FCC counts, in whole days; absent while on the air.",
      read: ({ clocks }) => clocks?.silence && clocks.silence.days * DAY_S,
    },
    fcc_frequency_due_seconds: {
      help: "The time left to measure the frequency, in whole days; negative once overdue.",
      read: ({ clocks }) => clocks && clocks.frequency.daysLeft * DAY_S,
    },
  },
  rows({ clocks }) {
    if (!clocks) return [];
    const doubt = clocks.dateInDoubt ? " The computer's date is in doubt." : "";
    const row = (title: string, alarm: string, message: string): Row => ({
      title,
      alarm,
      tone: "none",
      message: message + doubt,
    });
    return [
      ...(clocks.silence ? [row("Time off the air", SILENCE.name, clocks.silence.message)] : []),
      { ...row("Frequency measurement", FREQUENCY.name, clocks.frequency.message), action: "frequency" },
    ];
  },
  start(context) {
    const fcc = new FccDeadlines(context);
    return {
      fcc,
      tick: () => fcc.tick(),
      statusOf: ({ id }: Transmitter) => ({ clocks: fcc.statusOf(id) }),
      stop: () => fcc.save(),
    };
  },
});
