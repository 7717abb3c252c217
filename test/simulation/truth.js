/** What is really so in each second: the plant, its instruments, the disk and each destination. */
import { END_S } from "./plan.js";
import { MISTYPED } from "./site.js";

const AT_REST = { vswr: 1.1, powerShare: 1, temperatureC: 40, currentA: 0.3 };

/** One quantity through the hour. Where steps overlap, the later one holds. */
class Track {
  #steps = [];

  constructor(rest) {
    this.rest = rest;
  }

  add(step) {
    this.#steps.unshift(step);
  }

  /** The step in force, in the pauses of one that comes and goes too. */
  stepAt(timeS) {
    for (const step of this.#steps) if (timeS >= step.atS && timeS < step.atS + step.forS) return step;
    return undefined;
  }

  at(timeS) {
    for (const { atS, forS, onS, offS, value, state } of this.#steps) {
      if (timeS >= atS && timeS < atS + forS && (!onS || (timeS - atS) % (onS + offS) < onS)) return value ?? state;
    }
    return this.rest;
  }

  /** For how long it has been at rest. */
  restedS(timeS) {
    const ends = this.#steps.filter(({ atS }) => atS <= timeS).map(({ atS, forS }) => atS + forS);
    return timeS - Math.max(-END_S, ...ends);
  }
}

export class Truth {
  #plant = {};
  #devices = {};
  #destinations = {};
  disk = new Track("fine");

  constructor(steps) {
    for (const step of steps) {
      if (step.kind === "fault") this.plant(step.id, step.field).add(step);
      if (step.kind === "device") this.device(step.id, step.name).add(step);
      if (step.kind === "destination") this.destination(step.address).add(step);
      if (step.kind === "disk") this.disk.add(step);
    }
  }

  plant(id, field) {
    return ((this.#plant[id] ??= {})[field] ??= new Track(AT_REST[field] ?? 0));
  }

  device(id, name) {
    return ((this.#devices[id] ??= {})[name] ??= new Track("fine"));
  }

  destination(address) {
    return (this.#destinations[address] ??= new Track(address === MISTYPED ? 400 : "fine"));
  }
}
