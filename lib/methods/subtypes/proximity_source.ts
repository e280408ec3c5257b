// Proximities as the search for subtypes asks for them, so that a forest's whole matrix need not be made.
import { gather, sequence } from "../../numeric/rows.ts";
import { sumOf } from "../../numeric/sums.ts";
import { Arena } from "../../runtime/arena.ts";
import type { Random } from "../../runtime/random.ts";
import { streams } from "../../runtime/streams.ts";
import { type Cover, coverOf, holds } from "../../search/cover.ts";
import { bagStrata, BootstrapGrower, drawBag } from "../../trees/forest/bootstrap_grower.ts";
import { type Proximity, proximityOf } from "../../trees/forest/proximity.ts";
import { Partitioner } from "../../trees/partition.ts";
import { copyTree, type Tree } from "../../trees/tree.ts";
import { type Submatrix } from "./communities/consensus.ts";
import type { ModelData } from "./validation/model_data.ts";

/** How alike subjects are. */
export interface ProximitySource {
  /** The proximities among some subjects. */
  among(subjects: Int32Array): Submatrix;
  /**
   * For each of some subjects, the group of others to which its proximities sum highest, as Infomap moves a node to
   * the module that most of its flow goes to. The highest mean would favour tight groups. The first wins a tie.
   */
  nearest(groups: readonly Int32Array[], subjects: Int32Array): Int32Array;
  /** The matrix of all the subjects. */
  whole(): Proximity;
}

/** The proximities in a matrix. */
export function matrixSource(matrix: Proximity): ProximitySource {
  return {
    among: (rows) => ({ matrix, rows }),
    nearest: (groups, subjects) =>
      subjects.map((subject) => placeOfLargest(groups.map((group) => sumOf(gather(matrix[subject], group))))),
    whole: () => matrix,
  };
}

function placeOfLargest(values: readonly number[] | Int32Array): number {
  return values.indexOf(Math.max(...values));
}

/** A tree, and the subjects that it was grown on. */
interface BaggedTree {
  readonly tree: Tree;
  readonly bag: Cover;
}

/** A forest's out-of-bag proximities, worked out on request. */
export class ForestSource implements ProximitySource {
  readonly #trees: readonly BaggedTree[];
  readonly #partitioner: Partitioner;
  /** Each subject's leaf in the tree last consulted. */
  readonly #leafOf: Int32Array;
  readonly #subjectCount: number;

  private constructor({ plan, subjectCount }: ModelData, trees: readonly BaggedTree[]) {
    this.#trees = trees;
    this.#partitioner = new Partitioner(plan.features);
    this.#leafOf = new Int32Array(subjectCount);
    this.#subjectCount = subjectCount;
  }

  /** Grows a forest on some rows, on this thread. */
  static grow(modelData: ModelData, train: Int32Array, treeCount: number, random: Random): ForestSource {
    const grower = new BootstrapGrower(modelData.plan);
    const strata = bagStrata(modelData.plan, train);
    const arena = new Arena();
    const trees = Array.from({ length: treeCount }, () => {
      const tree = copyTree(grower.grow(random, strata), arena);
      return { tree, bag: bagOf(grower.bag.counts, modelData) };
    });
    return new ForestSource(modelData, trees);
  }

  /** From the trees that `growForest` gave for a seed, whose bags are drawn again. */
  static of(modelData: ModelData, grown: readonly Tree[], seed: number): ForestSource {
    const strata = bagStrata(modelData.plan);
    const counts = new Float64Array(modelData.plan.target.y.length);
    const trees = grown.map((tree, index) => {
      drawBag(streams.replicate(seed, index), strata, counts);
      return { tree, bag: bagOf(counts, modelData) };
    });
    return new ForestSource(modelData, trees);
  }

  among(subjects: Int32Array): Submatrix {
    const matrix = proximityOf(
      subjects.length,
      this.#trees.length,
      (index, leaves) => this.#findLeaves(this.#trees[index], subjects, leaves),
    );
    return { matrix, rows: sequence(subjects.length) };
  }

  /** It needs no matrix: each tree adds the members of each group who are in the subject's leaf. */
  nearest(groups: readonly Int32Array[], subjects: Int32Array): Int32Array {
    const width = groups.length;
    const groupOf = groups.flatMap((group, k) => new Array<number>(group.length).fill(k));
    const everyone = Int32Array.from([...groups.flatMap((group) => [...group]), ...subjects]);
    const leaves = new Int32Array(everyone.length);
    const together = new Int32Array(subjects.length * width);

    for (const bagged of this.#trees) {
      this.#findLeaves(bagged, everyone, leaves);
      const inLeaf = new Int32Array(bagged.tree.nodeCount * width);
      for (let i = 0; i < groupOf.length; i++) {
        if (leaves[i] >= 0) inLeaf[leaves[i] * width + groupOf[i]]++;
      }

      for (let i = 0; i < subjects.length; i++) {
        const leaf = leaves[groupOf.length + i];
        if (leaf < 0) continue;
        for (let k = 0; k < width; k++) together[i * width + k] += inLeaf[leaf * width + k];
      }
    }

    return subjects.map((_, i) => placeOfLargest(together.subarray(i * width, (i + 1) * width)));
  }

  whole(): Proximity {
    return this.among(sequence(this.#subjectCount)).matrix;
  }

  /** Writes each subject's leaf in a tree, or −1 if the subject is in its bag. */
  #findLeaves({ tree, bag }: BaggedTree, subjects: Int32Array, leaves: Int32Array): void {
    const partitioner = this.#partitioner;
    const leafOf = this.#leafOf;

    // A filter with no branch: write every subject, and step past it only if it is out of the bag.
    let length = 0;
    for (let i = 0; i < subjects.length; i++) {
      leafOf[subjects[i]] = -1;
      partitioner.rows[length] = subjects[i];
      length += +!holds(bag, subjects[i]);
    }
    partitioner.adopt(tree);
    partitioner.findLeaves(tree, 0, 0, length, leafOf);
    for (let i = 0; i < subjects.length; i++) leaves[i] = leafOf[subjects[i]];
  }
}

/** The subjects that were drawn at least once. */
function bagOf(counts: Float64Array, { subjectCount }: ModelData): Cover {
  const isDrawn = new Uint8Array(subjectCount);
  for (let subject = 0; subject < subjectCount; subject++) isDrawn[subject] = Number(counts[subject] > 0);
  return coverOf(isDrawn);
}
