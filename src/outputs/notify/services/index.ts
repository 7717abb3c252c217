import { alertmanager } from "./alertmanager.js";
import { email } from "./email.js";
import { ntfy } from "./ntfy.js";
import { pagerduty } from "./pagerduty.js";
import { slack } from "./slack.js";
import { snmpTrap } from "./snmp-trap.js";
import { twilioVoice } from "./twilio-voice.js";
import { twilio } from "./twilio.js";
import { webhook } from "./webhook.js";

/** By the config's `type`. */
export const NOTIFIERS = {
  webhook,
  email,
  ntfy,
  slack,
  twilio,
  "twilio-voice": twilioVoice,
  pagerduty,
  alertmanager,
  snmp: snmpTrap,
};
