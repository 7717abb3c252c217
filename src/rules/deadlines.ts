/** The dates of 47 CFR 74.763 (silence) and 74.762 (frequency measurements), and what to do as each comes near. */
import { addDays, addMonths, daysBetween } from "./dates.js";

const NOTIFY_DAYS = 10;
const STA_DAYS = 30;
const LICENCE_MONTHS = 12;
const MEASUREMENT_MONTHS = 14;

/** A step towards a deadline. Each new one is announced. */
export interface Stage {
  name: string;
  critical: boolean;
}

export interface Silence {
  since: string;
  days: number;
  notifyBy: string;
  staBy: string;
  expiresOn: string;
  message: string;
}

function inDays(today: string, day: string): string {
  const days = daysBetween(today, day);
  return days === 0 ? "today" : days === 1 ? "tomorrow" : `in ${days} days`;
}

/** `since` is the last day on the air. */
export function silenceOf(since: string, today: string): Silence {
  const [notifyBy, staBy] = [addDays(since, NOTIFY_DAYS), addDays(since, STA_DAYS)];
  const expiresOn = addMonths(since, LICENCE_MONTHS);
  const days = daysBetween(since, today);
  const by = (day: string): string => `${day} (${inDays(today, day)})`;
  const steps = [];
  if (today <= notifyBy) steps.push(`Notify the FCC by ${by(notifyBy)}.`);
  else if (today <= staBy) steps.push(`Notice to the FCC was due by ${notifyBy}: if none was sent, send it now.`);
  if (today <= staBy) steps.push(`To stay silent, ask for special temporary authority (STA) by ${by(staBy)}.`);
  else steps.push(`A request for special temporary authority was due by ${staBy}: if none was filed, file it now.`);
  if (today >= expiresOn) steps.push(`If it was silent throughout, the licence expired on ${expiresOn}: call counsel.`);
  else if (today > staBy) steps.push(`Resume before ${by(expiresOn)}, or the licence expires, STA or not.`);
  const message = `Off the air since ${since} (day ${days}). ${steps.join(" ")} See 47 CFR 74.763.`;
  return { since, days, notifyBy, staBy, expiresOn, message };
}

/** The latest of some days of notice that has come. A negative one is after the deadline. */
function stageOf(name: string, deadline: string, noticeDays: readonly number[], today: string): string | undefined {
  const days = noticeDays.findLast((each) => daysBetween(today, deadline) <= each);
  return days === undefined ? undefined : `${name} ${days}`;
}

export function silenceStage({ notifyBy, staBy, expiresOn }: Silence, today: string): Stage | undefined {
  const name =
    stageOf("licence", expiresOn, [90, 30, 7, 0], today) ??
    stageOf("sta", staBy, [7, 1], today) ??
    stageOf("notify", notifyBy, [3, 1], today);
  return name === undefined ? undefined : { name, critical: daysBetween(today, expiresOn) <= 30 };
}

export interface MeasurementDue {
  dueBy: string;
  daysLeft: number;
  message: string;
}

/** With no measurement on record, the year in which the watch began is taken to be still without one. */
export function measurementDue(last: string | undefined, watchedSince: string, today: string): MeasurementDue {
  const yearEnd = (day: string): string => `${day.slice(0, 4)}-12-31`;
  const [dueBy = ""] = last
    ? [yearEnd(addMonths(last, 12)), addMonths(last, MEASUREMENT_MONTHS)].sort()
    : [yearEnd(watchedSince)];
  const daysLeft = daysBetween(today, dueBy);
  const known = last ? `The frequency was last measured on ${last}.` : "No frequency measurement is on record.";
  const due = daysLeft < 0 ? `was due by ${dueBy}` : `is due by ${dueBy} (${inDays(today, dueBy)})`;
  const message =
    `${known} ${last ? "The next" : "Unless one was made, one"} ${due}: 47 CFR 74.762 asks for one each calendar ` +
    `year, at most ${MEASUREMENT_MONTHS} months apart. Enter it with \`maskwatch frequency\`.`;
  return { dueBy, daysLeft, message };
}

export function measurementStage({ dueBy }: MeasurementDue, today: string): Stage | undefined {
  const name = stageOf("measure", dueBy, [45, 7, -1], today);
  return name === undefined ? undefined : { name, critical: false };
}
