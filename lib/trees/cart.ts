import type { Bag, Impurity } from "./criteria.ts";
import type { Feature } from "./features.ts";
import type { Splitter } from "./grower.ts";
import type { Span } from "./histogram.ts";
import { SplitFinder } from "./split_finder.ts";
import { criterionFor, Exposure, type Target } from "./target.ts";
import type { Split } from "./tree.ts";

/** A splitter that can also name the runners-up. */
export interface Builder extends Splitter {
  readonly exposure: Exposure;
  /** The best split of each feature that has one, best first, and at most `limit` of them. */
  ranked(span: Span, bag: Bag, limit: number): Split[];
}

/** Classification and regression trees (Breiman et al. 1984). Of equal splits, the earlier feature's wins. */
export class Cart implements Builder {
  readonly exposure: Exposure;
  readonly #finder: SplitFinder;

  constructor(
    private readonly features: readonly Feature[],
    target: Target,
    private readonly minSize: number,
    impurity?: Impurity,
  ) {
    this.exposure = new Exposure(target, true);
    this.#finder = new SplitFinder(features, criterionFor(target, this.exposure.values, impurity));
  }

  start(span: Span, bag: Bag): void {
    this.exposure.update(span, bag);
  }

  best(span: Span, bag: Bag): Split | undefined {
    if (!this.#finder.load(span, bag)) return undefined;
    let best: Split | undefined;
    for (let feature = 0; feature < this.features.length; feature++) {
      best = this.#finder.find(feature, this.minSize, best?.gain) ?? best;
    }
    return best;
  }

  ranked(span: Span, bag: Bag, limit: number): Split[] {
    const finder = this.#finder;
    if (!finder.load(span, bag)) return [];
    const splits = this.features.flatMap((_, feature) => finder.find(feature, this.minSize) ?? []);
    const byGain = (a: Split, b: Split) =>
      Math.abs(b.gain - a.gain) > finder.negligible ? b.gain - a.gain : 0;
    return splits.sort(byGain).slice(0, limit);
  }
}
