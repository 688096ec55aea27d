/**
 * Series over rooted trees for u' = L u + N(t, u) and u'' = -W² u + f(t, u).
 *
 * A tree is an elementary differential: a leaf (u or v), a derivative of the force on subtrees, or a power of the
 * linear operator on one subtree (Berland, Owren and Skaflestad, "B-series and order conditions for exponential
 * integrators", 2005). Derivatives in t count as children of their own, so that stage times are checked too.
 * Coefficients are plain Taylor coefficients, with no symmetry factor taken out, at h = 1.
 */

import type { Arithmetic } from "../runtime/numbers/arithmetic.js";

export interface Tree {
  /** As it is printed, which also identifies it. */
  readonly text: string;
  /** The power of h that it takes to give the tree the dimension of u. */
  readonly weight: number;
  /** The tree is operator^power applied to `core`. */
  readonly power: number;
  readonly core: string;
}

export interface TreeTerm<T> {
  readonly tree: Tree;
  readonly coefficient: T;
}

export type TreeSeries<T> = ReadonlyMap<string, TreeTerm<T>>;

export interface TreeNames {
  readonly operator: string;
  readonly force: string;
}

function plainTree(text: string, weight: number): Tree {
  return { text, weight, power: 0, core: text };
}

const TIME_CHILD = plainTree("", 1);

/** Series truncated above `heaviest`. */
export class TreeAlgebra<T> {
  constructor(
    private readonly arithmetic: Arithmetic<T>,
    private readonly names: TreeNames,
    /** 1 for an equation of first order, 2 for one of second. */
    private readonly forceWeight: number,
    private readonly heaviest: number,
  ) {}

  leaf(name: string, weight: number): TreeSeries<T> {
    return this.collect([{ tree: plainTree(name, weight), coefficient: this.arithmetic.one }]);
  }

  private collect(terms: Iterable<TreeTerm<T>>): TreeSeries<T> {
    const series = new Map<string, TreeTerm<T>>();
    for (const { tree, coefficient } of terms) {
      if (tree.weight > this.heaviest) continue;
      const earlier = series.get(tree.text);
      const total = earlier ? this.arithmetic.add(earlier.coefficient, coefficient) : coefficient;
      if (this.arithmetic.isZero(total)) series.delete(tree.text);
      else series.set(tree.text, { tree, coefficient: total });
    }
    return series;
  }

  add(left: TreeSeries<T>, right: TreeSeries<T>): TreeSeries<T> {
    return this.collect([...left.values(), ...right.values()]);
  }

  /** Multiplies each term by a factor that may depend on its weight. */
  scale(series: TreeSeries<T>, factor: (weight: number) => T): TreeSeries<T> {
    const scaled = ({ tree, coefficient }: TreeTerm<T>): TreeTerm<T> => ({
      tree,
      coefficient: this.arithmetic.multiply(factor(tree.weight), coefficient),
    });
    return this.collect([...series.values()].map(scaled));
  }

  /** Σ coefficients[n] operator^n, applied to a series. */
  applyOperator(coefficients: readonly T[], series: TreeSeries<T>): TreeSeries<T> {
    const terms: TreeTerm<T>[] = [];
    coefficients.forEach((factor, extra) => {
      if (this.arithmetic.isZero(factor)) return;
      for (const { tree, coefficient } of series.values()) {
        if (tree.weight + extra > this.heaviest) continue;
        const power = tree.power + extra;
        const text = power === 0 ? tree.core : `${this.names.operator}${power > 1 ? `^${power}` : ""} ${tree.core}`;
        terms.push({
          tree: { text, weight: tree.weight + extra, power, core: tree.core },
          coefficient: this.arithmetic.multiply(factor, coefficient),
        });
      }
    });
    return this.collect(terms);
  }

  private graft(children: readonly Tree[], weight: number): Tree {
    const branches = children.filter((child) => child !== TIME_CHILD).map(({ text }) => text);
    const times = children.length - branches.length;
    const name = `${this.names.force}${times > 0 ? `_${"t".repeat(times)}` : ""}`;
    return plainTree(
      branches.length === 0 ? name : `${name}${"'".repeat(branches.length)}(${branches.join(", ")})`,
      weight,
    );
  }

  /** The force at t + delay and u + increment, by Taylor's formula: a sum over multisets of children. */
  force(delay: T, increment: readonly TreeTerm<T>[]): TreeSeries<T> {
    const { arithmetic } = this;
    const byWeight = (left: TreeTerm<T>, right: TreeTerm<T>): number =>
      left.tree.weight - right.tree.weight || (left.tree.text < right.tree.text ? -1 : 1);
    const choices = [{ tree: TIME_CHILD, coefficient: delay }, ...increment]
      .filter(({ coefficient }) => !arithmetic.isZero(coefficient))
      .sort(byWeight);
    const terms: TreeTerm<T>[] = [];
    const extend = (children: readonly Tree[], weight: number, coefficient: T, from: number, repeats: number): void => {
      terms.push({ tree: this.graft(children, weight), coefficient });
      for (let index = from; index < choices.length && weight + choices[index].tree.weight <= this.heaviest; index++) {
        const { tree, coefficient: factor } = choices[index];
        const count = index === from ? repeats + 1 : 1;
        const product = arithmetic.multiply(coefficient, factor);
        const share = count === 1 ? product : arithmetic.divide(product, arithmetic.from(count));
        extend([...children, tree], weight + tree.weight, share, index, count);
      }
    };
    extend([], this.forceWeight, arithmetic.one, 0, 0);
    return this.collect(terms);
  }
}
