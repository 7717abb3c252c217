/** Seeded random numbers, so that a simulated case can be repeated. */
export class Random {
  private state: number;

  constructor(seed = 1) {
    this.state = seed | 0;
  }

  /** Between 0 and 1, and never either. A Weyl sequence through MurmurHash3's finalizer. */
  uniform(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** The mean of `samples` readings of noise whose true power is 1 (Wilson and Hilferty's approximation). */
  noisePower(samples: number): number {
    if (samples <= 1) return -Math.log(this.uniform());
    return Math.max(0.05, 1 - 1 / (9 * samples) + this.normal() / (3 * Math.sqrt(samples))) ** 3;
  }
}
