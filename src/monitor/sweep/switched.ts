/** A transmitter whose analyzer is behind an RF switch, with one sample or two. Every sweep holds its port. */
import type { Analyzer, Trace } from "../../../drivers/contract.js";
import type { Clock } from "../../base/clock.js";
import type { Judged } from "../../spectrum/assessment.js";
import type { Selector, SwitchRecord } from "../selector.js";
import { Sweeper } from "../sweeper.js";
import { BeforeFilter, beforeFilterOptions } from "./before-filter.js";
import type { SweeperOptions } from "./plan.js";
import type { ExtraRequest } from "./taker.js";

export class SwitchedSweeper extends Sweeper {
  readonly record: SwitchRecord;
  private readonly beforeFilter: BeforeFilter | undefined;

  constructor(
    instrument: Analyzer,
    options: SweeperOptions,
    readonly selector: Selector,
    clock: Clock,
  ) {
    const record: SwitchRecord = { moves: 0, failing: new Map() };
    const on = (port: number): Analyzer => ({
      sweep: (request) => selector.sweepOn(port, record, () => instrument.sweep(request)),
    });
    const { port = NaN, beforeFilter } = options.analyzer.settings;
    super(on(port), options);
    this.record = record;
    if (!beforeFilter) return;
    const ahead = new Sweeper(on(beforeFilter.port), beforeFilterOptions(options, beforeFilter));
    this.beforeFilter = new BeforeFilter(ahead, beforeFilter.every, clock);
  }

  override sweep(): Promise<Judged> {
    return this.selector.turn(async () => {
      // No earlier sweep can have hinted at a spur under the floor, which the first estimate would pass over.
      const direct = await super.sweep({ isThorough: this.beforeFilter?.isUnswept });
      return this.beforeFilter?.joined({ ...direct, options: this.plan.judging }) ?? direct;
    });
  }

  override measure(request?: ExtraRequest): Promise<Trace> {
    return this.selector.turn(() => super.measure(request));
  }
}
