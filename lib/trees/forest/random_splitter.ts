import { sequence } from "../../numeric/rows.ts";
import type { Random } from "../../runtime/random.ts";
import { streams } from "../../runtime/streams.ts";
import type { Bag, Criterion } from "../criteria.ts";
import type { Feature } from "../features.ts";
import type { Splitter } from "../grower.ts";
import type { Span } from "../histogram.ts";
import { SplitFinder } from "../split_finder.ts";
import type { Split } from "../tree.ts";

/** Splits each node on the best of a few features drawn at random. With a criterion, it is a forest's whole recipe. */
export class RandomSplitter implements Splitter {
  /** The stream of the tree being grown. Set it before each. */
  random: Random = streams.fixed();
  readonly #finder: SplitFinder;
  /** Every feature. Those drawn for a node are moved to the front. */
  readonly #pool: Int32Array;
  /** For each feature, the last stretch of rows in which it was constant. Deep nodes lie within many of those. */
  readonly #constantFrom: Int32Array;
  readonly #constantTo: Int32Array;

  /** `minSize` is the fewest rows in a child. */
  constructor(
    private readonly features: readonly Feature[],
    criterion: Criterion,
    private readonly mtry: number,
    private readonly minSize: number,
  ) {
    this.#finder = new SplitFinder(features, criterion);
    this.#pool = sequence(features.length);
    this.#constantFrom = new Int32Array(features.length);
    this.#constantTo = new Int32Array(features.length);
  }

  /** A tree must depend on its own stream alone, not on how earlier trees left the pool. */
  start(span: Span): void {
    this.#finder.criterion.start?.(span);
    this.#pool.sort();
    this.#constantTo.fill(0);
  }

  best(span: Span, bag: Bag): Split | undefined {
    const finder = this.#finder;
    const pool = this.#pool;
    if (!finder.load(span, bag)) return undefined;

    let best: Split | undefined;
    for (let k = 0; k < this.mtry; k++) {
      // One step of a Fisher–Yates shuffle, so that no feature is drawn twice.
      const drawn = k + this.random.below(pool.length - k);
      const feature = pool[drawn];
      pool[drawn] = pool[k];
      pool[k] = feature;

      if (span.to <= this.#constantTo[feature] && span.from >= this.#constantFrom[feature]) continue;
      best = finder.find(feature, this.minSize, best ? best.gain : 0) ?? best;
      if (finder.wasConstant) this.#noteConstant(feature, span);
    }
    if (!best) return undefined;

    // A feature of two values is constant on either side of its split.
    const { levels, hasMissing } = this.features[best.feature];
    if (levels.length === 2 && !hasMissing) this.#noteConstant(best.feature, span);
    return best;
  }

  #noteConstant(feature: number, { from, to }: Span): void {
    this.#constantFrom[feature] = from;
    this.#constantTo[feature] = to;
  }
}
