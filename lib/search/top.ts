import type { Cover } from "./cover.ts";

/** A rule that a search has scored. */
export interface Found {
  /** The positions of its candidates, ascending. */
  readonly parts: readonly number[];
  readonly size: number;
  readonly quality: number;
}

/** Ascending positions, with one more in its place. */
export function withPart(parts: readonly number[], part: number): number[] {
  const joined = parts.slice();
  let k = parts.length;
  for (; k > 0 && parts[k - 1] > part; k--) joined[k] = parts[k - 1];
  joined[k] = part;
  return joined;
}

/** Best first. Of equal qualities: the fewer conditions, then the more rows, then the earlier candidates. */
export function compareFound(a: Found, b: Found): number {
  if (a.quality > b.quality) return -1;
  if (a.quality < b.quality) return 1;
  let order = a.parts.length - b.parts.length || b.size - a.size;
  for (let k = 0; order === 0 && k < a.parts.length; k++) order = a.parts[k] - b.parts[k];
  return order;
}

/** Whatever a search hands its rules to. */
export interface Collector {
  /** No rule of lower quality is wanted. */
  readonly threshold: number;
  /** The cover is only lent. */
  offer(found: Found, cover: Cover): void;
}

/** The best rules so far. What it ends with does not depend on the order in which they are offered. */
export class Top<T extends Found = Found> {
  /** No rule of lower quality can enter. */
  threshold: number;
  #kept: T[] = [];

  constructor(private readonly capacity: number, minQuality = -Infinity) {
    this.threshold = minQuality;
  }

  /** How many rules it holds. */
  get size(): number {
    return this.#kept.length;
  }

  offer(found: T): void {
    if (!(found.quality >= this.threshold)) return;
    const kept = this.#kept;
    if (kept.length < this.capacity) {
      if (kept.push(found) < this.capacity) return;
      kept.sort(compareFound);
    } else {
      let low = 0;
      for (let high = kept.length; low < high;) {
        const middle = (low + high) >>> 1;
        if (compareFound(kept[middle], found) < 0) low = middle + 1;
        else high = middle;
      }
      kept.splice(low, 0, found);
      kept.pop();
    }
    this.threshold = kept[kept.length - 1].quality;
  }

  /** The rules, best first. */
  best(): T[] {
    return this.#kept.toSorted(compareFound);
  }
}
