/** A site's settings, as plain data that the oracle can read; the edits made to them; and their form as a config file. */
export const TRANSMITTERS = { east: 27, west: 33 };
export const LICENSED_W = 500;
const TYPES = ["webhook", "webhook", "twilio", "twilio", "ntfy", "slack", "pagerduty", "alertmanager"];
const NAMES = ["ops", "duty", "chief", "owner", "desk", "spare"];
/** Each is a person, or a service that stands for one. The last is always refused. */
export const ADDRESSES = 12;
export const MISTYPED = ADDRESSES - 1;

/** Each key of a transmitter's settings, and how it is drawn. Slow polls keep a simulated hour cheap. */
const KEYS = {
  meterS: (random) => random.pick([2, 5, 5, 10, 10, 10, 15, 15, 15, 15]),
  /** Reflected power from a second meter. */
  lineS: (random) => random.pick([0, 0, 0, 0, 0, 5, 10, 15]),
  analyzerS: (random) => random.pick([0, 0, 0, 0, 0, 30, 60]),
  raiseS: (random) => random.pick([5, 5, 5, 10, 20]),
  clearS: (random) => random.pick([10, 30, 30, 60]),
  vswr: (random) => random.pick([null, null, [1.3, 1.5], [1.8, 3]]),
  temperature: (random) => random.pick([null, [60, 75], [60, 75], [50, 60]]),
  leastPowerShare: (random) => random.pick([0, 0.5]),
  mostCurrentMa: (random) => random.pick([0, 0, 500]),
  /** A status point that is named like a built-in alarm. */
  hasInterlock: (random) => random.chance(0.1),
};

const drawTransmitter = (random) => Object.fromEntries(Object.entries(KEYS).map(([key, draw]) => [key, draw(random)]));

/** No address is used twice, so that each has one history. */
function newAddress(site, random) {
  if (!site.mistyped && random.chance(0.12)) return (site.mistyped = MISTYPED);
  return site.addresses === MISTYPED ? ++site.addresses : site.addresses++;
}

function addNotifier(site, random) {
  const name = NAMES[site.names++];
  if (!name) return undefined;
  const type = random.pick(TYPES);
  const count = type === "twilio" ? random.whole(1, 2) : 1;
  const addresses = Array.from({ length: count }, () => newAddress(site, random));
  site.notify[name] = { type, addresses, digestS: random.pick([0, 2, 60, 300]) };
  return name;
}

function drawRoute(site, random) {
  const someone = () => random.pick(Object.keys(site.notify));
  const firstS = random.pick([60, 120, 300]);
  const escalate = [firstS, firstS + random.pick([60, 300])].map((afterS) => ({ afterS, to: someone() }));
  return {
    to: someone(),
    severity: random.pick(["warning", "warning", "critical"]),
    transmitters: random.chance(0.2) ? [random.pick([...Object.keys(site.transmitters), "site"])] : undefined,
    alarms: random.chance(0.1) ? ["vswr", "off_air", "temperature"] : undefined,
    escalate: escalate.slice(0, random.pick([0, 0, 1, 1, 2])),
    repeatS: random.pick([0, 0, 300]),
  };
}

export function drawSite(random) {
  const site = { transmitters: { east: drawTransmitter(random) }, notify: {}, routes: [], names: 0, addresses: 0 };
  if (random.chance(0.15)) site.transmitters.west = drawTransmitter(random);
  for (let count = random.whole(1, 3); count > 0; count--) addNotifier(site, random);
  for (let count = random.pick([0, 0, 1, 2, 3]); count > 0; count--) site.routes.push(drawRoute(site, random));
  return { ...site, hasDeadman: random.chance(0.3), hasBroker: random.chance(0.05) };
}

/** Puts `successor` wherever the routes name `name`. With none, those routes and steps go. */
function reroute(site, name, successor) {
  const moved = (items) =>
    items.flatMap((item) => (item.to !== name ? item : successor ? { ...item, to: successor } : []));
  site.routes = moved(site.routes).map((route) => ({ ...route, escalate: moved(route.escalate) }));
  delete site.notify[name];
}

/** Each changes a copy of the settings. `name` is one of its notifiers, and `id` one of its transmitters. */
export const EDITS = {
  nothing() {},
  "a transmitter's keys"(site, random, { id }) {
    for (const [key, draw] of Object.entries(KEYS)) if (random.chance(0.3)) site.transmitters[id][key] = draw(random);
  },
  "the transmitters"(site, random, { id }) {
    const absent = Object.keys(TRANSMITTERS).find((each) => !site.transmitters[each]);
    if (absent) return void (site.transmitters[absent] = drawTransmitter(random));
    delete site.transmitters[id];
    site.routes = site.routes.filter((route) => !route.transmitters?.includes(id));
  },
  "a new notifier"(site, random) {
    const to = addNotifier(site, random);
    if (to && site.routes.length) site.routes.push({ ...drawRoute(site, random), to });
  },
  "a notifier replaced"(site, random, { name }) {
    const successor = addNotifier(site, random);
    if (successor) reroute(site, name, successor);
  },
  "a notifier renamed"(site, random, { name }) {
    const successor = NAMES[site.names++];
    if (!successor) return;
    site.notify[successor] = site.notify[name];
    reroute(site, name, successor);
  },
  "a notifier removed"(site, random, { name }) {
    if (Object.keys(site.notify).length > 1) reroute(site, name);
  },
  "an address corrected"(site, random, { name }) {
    const wrong = Object.values(site.notify).find(({ addresses }) => addresses.includes(MISTYPED));
    const { addresses } = wrong ?? site.notify[name];
    addresses[Math.max(0, addresses.indexOf(MISTYPED))] = newAddress(site, random);
  },
  "the routes"(site, random) {
    site.routes = site.routes.filter(() => random.chance(0.7)).reverse();
    if (random.chance(0.7)) site.routes.unshift(drawRoute(site, random));
  },
  /** Its id and all that is only said of it or kept for it. */
  "the site's names"(site) {
    site.isRenamed = !site.isRenamed;
  },
  /** To a new one, or back to the first. */
  "the data folder"(site) {
    site.folder = site.folder ? 0 : (site.folders = (site.folders ?? 0) + 1);
  },
  "the other outputs"(site, random) {
    Object.assign(site, { hasDeadman: !site.hasDeadman, hasBroker: random.chance(0.2) });
  },
};

export function edited(site, edit, random) {
  const copy = structuredClone(site);
  const [name, id] = [site.notify, site.transmitters].map((section) => random.pick(Object.keys(section)));
  EDITS[edit](copy, random, { name, id });
  return copy;
}

const seconds = (count) => `${count}s`;
const above = (pair) => pair && { warnAbove: pair[0], criticalAbove: pair[1] };
const given = (entries) => Object.fromEntries(Object.entries(entries).filter(([, value]) => value));

function transmitterKeys(id, settings) {
  const { meterS, lineS, analyzerS, hasInterlock, leastPowerShare, mostCurrentMa } = settings;
  const device = (driver, name, everyS) => ({ driver, link: `${id}-${name}`, every: seconds(everyS) });
  const meter = (name, everyS, points) => ({ ...device("modbus", name, everyS), points: given(points) });
  return given({
    channel: TRANSMITTERS[id],
    mask: "stringent",
    licensedPower: `${LICENSED_W} W`,
    meters: given({
      amplifier: meter("amplifier", meterS, {
        forward_power: { input: 0 },
        reflected_power: !lineS && { input: 1 },
        temperature: settings.temperature && { input: 2 },
        pa_current: mostCurrentMa && { input: 3, unit: "A" },
        off_air: hasInterlock && { discrete: 0 },
      }),
      coupler: lineS && meter("coupler", lineS, { reflected_power: { input: 0 } }),
    }),
    analyzer: analyzerS && { ...device("scpi", "analyzer", analyzerS), rbw: "100kHz", attenuation: 10 },
    limits: given({
      vswr: above(settings.vswr),
      temperature: above(settings.temperature),
      forward_power: leastPowerShare && { criticalBelow: `${100 * leastPowerShare}%` },
      pa_current: mostCurrentMa && { warnAbove: `${mostCurrentMa} mA` },
      off_air: hasInterlock && { warnWhen: true },
    }),
    alarms: { raiseAfter: seconds(settings.raiseS), clearAfter: seconds(settings.clearS) },
  });
}

function notifierKeys({ type, addresses, digestS }) {
  const keys = { type, url: `http://${type}-${addresses[0]}.invalid/`, digestEvery: seconds(digestS) };
  if (type === "ntfy") return { ...keys, topic: "ridge" };
  if (type === "pagerduty") return { ...keys, routingKey: "k".repeat(32) };
  if (type !== "twilio") return keys;
  const to = addresses.map((address) => `+130355501${String(address).padStart(2, "0")}`);
  const account = { accountSid: `AC${"0".repeat(32)}`, authToken: "simulated", from: "+13035550199" };
  return { ...keys, ...account, url: "http://twilio.invalid/", to };
}

const routeKeys = ({ escalate, repeatS, ...route }) => ({
  ...route,
  escalate: escalate.map(({ afterS, to }) => ({ after: seconds(afterS), to })),
  repeat: repeatS ? seconds(repeatS) : "never",
});

const mapped = (section, change) => Object.fromEntries(Object.entries(section).map(([k, v]) => [k, change(k, v)]));

/** JSON is YAML. No link is ever opened, since the drivers are stand-ins. */
export function configText(site) {
  const transmitters = mapped(site.transmitters, transmitterKeys);
  const devices = Object.values(transmitters).flatMap(({ meters, analyzer = [] }) =>
    [Object.values(meters), analyzer].flat(),
  );
  return JSON.stringify(
    given({
      site: site.isRenamed ? { id: "peak", name: "Pine Peak", timezone: "Etc/UTC" } : { id: "ridge", timezone: "UTC" },
      log: site.isRenamed && { level: "debug" },
      http: site.isRenamed && { publicUrl: "http://peak.invalid/" },
      dataDir: `data/${site.folder ?? 0}`,
      links: Object.fromEntries(devices.map(({ link }) => [link, { tcp: `${link}.invalid:502` }])),
      transmitters,
      notify: mapped(site.notify, (_, notifier) => notifierKeys(notifier)),
      routes: site.routes.map(routeKeys),
      deadman: site.hasDeadman && { url: "http://deadman.invalid/" },
      mqtt: site.hasBroker && { url: "mqtt://broker.invalid" },
    }),
  );
}
