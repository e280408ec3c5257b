// The tree engine's quick paths, against their plain twins: the general sweep, brute force, and one row's way down a tree.
import { Descent, WALKS_AT_ONCE } from "../../lib/trees/descent.ts";
import { bagStrata, BootstrapGrower } from "../../lib/trees/forest/bootstrap_grower.ts";
import { Shuffler } from "../../lib/trees/forest/importance.ts";
import * as fc from "npm:fast-check@5.0.1";
import { effectCriterion, EffectSpread, SpreadFromSums } from "../../lib/methods/causal_forest/criterion.ts";
import { sequence, which } from "../../lib/numeric/rows.ts";
import { Random } from "../../lib/runtime/random.ts";
import { SquaredError, WeightedSquaredError } from "../../lib/trees/criteria.ts";
import { coarsened, featureFrom } from "../../lib/trees/features.ts";
import { RandomSplitter } from "../../lib/trees/forest/random_splitter.ts";
import { Grower } from "../../lib/trees/grower.ts";
import { SplitFinder } from "../../lib/trees/split_finder.ts";
import { copyTree, leafOf, sideOf, UNKNOWN } from "../../lib/trees/tree.ts";
import { assert, mean } from "../support/assert.ts";

/** Numbers and categories of few and of many values, some of them with gaps. */
function drawFeatures(random, rowCount) {
  return [1, 2, 3, 40, 255, 256, 1e6].flatMap((levelCount) =>
    (levelCount > 300 ? ["number"] : ["number", "category"]).map((type) => {
      const missing = random.below(2) * 0.2;
      const values = Float64Array.from(
        { length: rowCount },
        () => random.uniform() < missing ? NaN : random.below(levelCount),
      );
      const labels = type === "category" ? Array.from({ length: levelCount }, (_, k) => `c${k}`) : [];
      return featureFrom({ name: `${type}${levelCount}`, type, labels }, values);
    })
  );
}

/** A random share of the rows, at some offset. */
function drawNode(random, rowCount) {
  const length = 2 + random.below(rowCount - 2);
  const from = random.below(rowCount - length);
  return { rows: random.shuffle(sequence(rowCount)), from, to: from + length };
}

function forSeeds(numRuns, test) {
  return fc.assert(fc.property(fc.nat(), (seed) => void test(new Random(seed))), { numRuns, seed: 1 });
}

Deno.test("the sweep of pairs finds the split that the general one does, node after node", async () => {
  let found = 0;
  await forSeeds(40, (random) => {
    const rowCount = [5, 60, 700, 7000][random.below(4)];
    const features = drawFeatures(random, rowCount);
    const y = Float64Array.from({ length: rowCount }, () => random.normal());
    const bag = { counts: y.map(() => 1 + random.below(3)) };
    const finder = new SplitFinder(features, new SquaredError(y));
    const plain = new SplitFinder(features, new WeightedSquaredError(y, y.map(() => 1)));

    for (let node = 0; node < 6; node++) {
      const span = drawNode(random, rowCount);
      const feature = random.below(features.length);
      const minSize = 1 + random.below(4);
      finder.load(span, bag);
      plain.load(span, bag);
      const split = finder.find(feature, minSize);
      const expected = plain.find(feature, minSize);
      assert.deepEqual(split && { ...split, gain: 0 }, expected && { ...expected, gain: 0 });
      assert.equal(finder.wasConstant, plain.wasConstant);
      if (split) assert.ok(Math.abs(split.gain / expected.gain - 1) < 1e-9);
      found += Number(Boolean(split));
    }
  });
  assert.ok(found > 120);
});

Deno.test("a causal split is the best cut that leaves each side enough rows of both arms", async () => {
  let found = 0;
  await forSeeds(60, (random) => {
    const rowCount = 40 + random.below(160);
    const features = drawFeatures(random, rowCount).filter(({ type }) => type === "number");
    const treated = Float64Array.from({ length: rowCount }, () => Number(random.uniform() < 0.3));
    const data = {
      treated,
      propensity: treated.map(() => 0.3),
      residual: treated.map(() => random.normal()),
    };
    const minPerArm = 1 + random.below(4);
    const finder = new SplitFinder(features, new EffectSpread(data, minPerArm));
    const span = drawNode(random, rowCount);
    if (!finder.load(span, {})) return;

    const feature = random.below(features.length);
    const node = Array.from(span.rows.subarray(span.from, span.to), (row, i) => ({
      value: features[feature].values[row],
      arm: treated[row],
      influence: finder.criterion.values[2 * i + 1],
    }));
    // A treated row weighs 1 + 2⁻²⁶, which is how the criterion counts the treated.
    const weightOf = (rows) => rows.reduce((sum, { arm }) => sum + 1 + 2 ** -26 * arm, 0);
    const merit = (rows) => rows.reduce((sum, { influence }) => sum + influence, 0) ** 2 / weightOf(rows);
    const isLargeEnough = (rows) =>
      rows.length >= 0.05 * node.length &&
      [0, 1].every((arm) => rows.filter((row) => row.arm === arm).length >= minPerArm);
    const gainAt = (cut) => {
      const sides = [0, 1].map((side) => node.filter(({ value }) => sideOf({ cut }, value) === side));
      return sides.every(isLargeEnough) ? merit(sides[0]) + merit(sides[1]) - merit(sides.flat()) : 0;
    };
    const best = Math.max(...node.map(({ value }) => gainAt(value)));

    const split = finder.find(feature, 1);
    assert.equal(split !== undefined, best > 0);
    if (!split) return;
    assert.ok(Math.abs(split.gain / best - 1) < 1e-9 && Math.abs(gainAt(split.cut) / best - 1) < 1e-9);
    found++;
  });
  assert.ok(found > 20);
});

Deno.test("partitions keep the rows' order, and send each row to the leaf that it finds alone", async () => {
  let unseen = 0;
  await forSeeds(15, (random) => {
    const features = drawFeatures(random, 300).map((feature) =>
      coarsened(feature, random.below(2) ? 20 : 300)
    );
    const y = Float64Array.from({ length: 300 }, () => random.normal());
    const splitter = new RandomSplitter(features, new SquaredError(y), 3, 1);
    splitter.random = random;
    const grower = new Grower(features, splitter);
    const limits = { maxDepth: 30, minSplit: 5, minSize: 1, surrogates: random.below(3) };
    const tree = grower.grow(sequence(300), 150, { counts: y.map(() => 1) }, limits);

    const leaves = new Int32Array(300);
    grower.findLeaves(sequence(300).subarray(150), leaves);
    for (let node = 0; node < tree.nodeCount; node++) {
      unseen += Number(tree.extras[node]?.sides?.includes(UNKNOWN) ?? false);
      if (tree.child[node] !== 0) continue;
      const rows = grower.rows.slice(grower.from[node], grower.to[node]);
      assert.deepEqual(rows, rows.toSorted());
      for (const row of rows) leaves[row] = node;
    }
    assert.deepEqual(leaves, sequence(300).map((row) => leafOf(tree, grower.columns, row)));
  });
  assert.ok(unseen > 0);
});

Deno.test("causal trees from subtracted sums are those from each node's own rows, tree after tree", async () => {
  let splits = 0;
  await forSeeds(8, (random) => {
    const rowCount = 6000;
    const features = drawFeatures(random, rowCount).map((feature) => coarsened(feature, 30))
      .filter(({ levels }) => levels.length < 100);
    const treated = Float64Array.from({ length: rowCount }, () => Number(random.uniform() < 0.3));
    const residual = treated.map((arm, row) => 5 + arm * (features[2].values[row] || 0) + random.normal());
    const data = { treated, propensity: treated.map(() => 0.3), residual };
    const mtry = features.length - random.below(3);
    const criterion = effectCriterion(data, 5, features, mtry);
    assert.ok(criterion instanceof SpreadFromSums);

    // Half the trees pass over nodes that are large enough to be summed.
    const limits = { maxDepth: 99, minSplit: random.below(2) ? 20 : 200, minSize: 1, surrogates: 1 };
    const samples = [4000, 30, 2500].map((size) => random.shuffle(sequence(rowCount)).slice(0, size).sort());
    const [quick, plain] = [criterion, new EffectSpread(data, 5)].map((criterion) => {
      const splitter = new RandomSplitter(features, criterion, mtry, 1);
      splitter.random = new Random(1);
      const grower = new Grower(features, splitter);
      const bag = { counts: treated.map(() => 1) };
      return samples.map((rows) => copyTree(grower.grow(rows, rows.length, bag, limits)));
    });
    assert.deepEqual(quick, plain);
    splits += quick[0].nodeCount >> 1;
  });
  assert.ok(splits > 500);
});

Deno.test("sums by arm are not used where propensities differ, or where their places would overflow", () => {
  const values = Float64Array.from(sequence(20_000));
  const feature = featureFrom({ name: "x", type: "number", labels: [] }, values);
  const data = { treated: values.map((row) => row % 2), propensity: values.map(() => 0.5), residual: values };
  const isSummed = (data, feature) => effectCriterion(data, 5, [feature], 1) instanceof SpreadFromSums;
  assert.ok(isSummed(data, coarsened(feature, 255)));
  assert.ok(!isSummed(data, feature));
  assert.ok(!isSummed({ ...data, propensity: data.propensity.with(9, 0.4) }, coarsened(feature, 255)));
});

Deno.test("bins hold the rank of a missing value on either side of two bytes' range", () => {
  for (const count of [2 ** 16 - 1, 2 ** 16]) {
    const values = Float64Array.from({ length: count + 1 }, (_, row) => row < count ? row : NaN);
    const { bins } = featureFrom({ name: "x", type: "number", labels: [] }, values);
    assert.deepEqual([...bins.subarray(-2)], [count - 1, count]);
  }
});

/** A forest's tree on features of every kind, with more rows out of its bag than walk at once. */
function growOnMixedFeatures(random, surrogates) {
  const features = drawFeatures(random, 1800);
  const y = features[4].values.map((value) => (value || 0) + random.normal());
  const plan = {
    features,
    target: { y },
    mtry: 4,
    minSize: 10,
    maxDepth: 99,
    surrogates,
    isCoarse: random.below(2) === 0,
  };
  const grower = new BootstrapGrower(plan);
  const tree = grower.grow(random, bagStrata(plan));
  const outOfBag = which(y.length, (row) => grower.bag.counts[row] === 0);
  assert.ok(outOfBag.length > WALKS_AT_ONCE);
  return { plan, tree, outOfBag, columns: grower.columns };
}

Deno.test("rows that go down a tree in step reach the leaves that they find alone", async () => {
  await forSeeds(4, (random) => {
    const { tree, columns } = growOnMixedFeatures(random, random.below(3));
    const rows = random.shuffle(sequence(1800)).map((row) => random.below(4) === 0 ? -1 : row);
    const expected = rows.map((row) => row < 0 ? -1 : leafOf(tree, columns, row));
    new Descent(columns).findLeaves(tree, rows, rows);
    assert.deepEqual(rows, expected);
  });
});

Deno.test("a tree's importance is the rise in loss when a column is really shuffled", async () => {
  await forSeeds(4, (random) => {
    // A donor that lacks the value goes by its own surrogates, which a shuffled column cannot mimic.
    const { plan, tree, outOfBag, columns } = growOnMixedFeatures(random, 0);
    const lossWith = (columns) =>
      mean([...outOfBag].map((row) => (tree.cut[leafOf(tree, columns, row)] - plan.target.y[row]) ** 2));
    const shuffler = new Shuffler(plan);

    for (let repeat = 0; repeat < 2; repeat++) {
      const donors = random.shuffle(outOfBag.slice());
      const rises = shuffler.risesInLoss(tree, outOfBag, donors);
      for (const [j, column] of columns.entries()) {
        const shuffled = column.slice();
        for (const [i, row] of outOfBag.entries()) shuffled[row] = column[donors[(i + j) % donors.length]];
        assert.ok(Math.abs(rises[j] - (lossWith(columns.with(j, shuffled)) - lossWith(columns))) < 1e-10);
      }
      assert.ok(rises.filter((rise) => rise !== 0).length > 5);
    }
  });
});

Deno.test("coarse bins hold about as many rows each, and keep equal values together", () => {
  const values = Float64Array.of(...new Array(8).fill(0), 1, 2, 3, 4, 5, 6, 7, 8, NaN);
  const feature = featureFrom({ name: "x", type: "number", labels: [] }, values);
  const { levels, bins } = coarsened(feature, 4);
  assert.deepEqual([...levels], [0, 0.5, 4.5]);
  assert.deepEqual([...bins], [...new Array(8).fill(0), 1, 1, 1, 1, 2, 2, 2, 2, 3]);
  assert.equal(coarsened(feature, 9), feature);
});
