// The Rayleigh and Love modes of a site at one frequency: the wavenumbers at which its stiffness is singular.
// Those of lossless soil are counted by the method of Wittrick and Williams, so that none is missed however near two
// lie. Each is then followed into the complex plane while the damping grows to its value.
import { add, argument, divide, modulus, polar, scale, sqrt, subtract, times } from '../numerics/complex.js';
import type { Complex } from '../numerics/complex.js';
import { linspace, range } from '../numerics/sequences.js';
import { layersOf, type Layers } from '../soil/layers.js';
import { wavenumbers, type Medium } from '../soil/medium.js';
import type { Profile } from '../soil/profile.js';
import { show, ToleranceError } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import {
  applied,
  determinant,
  fieldInHalfspace,
  fieldInLayer,
  halfspaceStiffness,
  inverse,
  layerStiffness,
  product,
  sum,
  transposed,
  wavesOf,
  type Block,
  type Pair,
  type Waves,
} from './layer-stiffness.js';

/** Radians of vertical phase in a sublayer. Under π it has no mode of its own between fixed faces. */
const SUBLAYER_PHASE = 2.5;
/** Two roots of one branch that bends back cancel in the count, unless a step of the search parts them. */
const SEARCH_STEPS = { halfspace: 4, bedrock: 128 };
/** The last step toward a root, relative. The secant method leaves an error far under it. */
const PRECISION = 1e-8;
/** A root may end this far from where it was expected, in distances to its neighbour, and still be the same root. */
const STRAY = 0.05;
const LEAST_DAMPING_STEP = 1e-7;

const withDamping = (medium: Medium, share: number): Medium => ({
  ...medium,
  shearModulus: [medium.shearModulus[0], share * medium.shearModulus[1]],
  constrainedModulus: [medium.constrainedModulus[0], share * medium.constrainedModulus[1]],
});

/** The site's stiffness, eliminated from the bottom up. Lists run over the tops of the sublayers, from the surface. */
interface Factors {
  readonly waves: Waves[];
  readonly pivots: Block[];
  /** The force on the next node down by the motion of this one. */
  readonly across: Block[];
}

/**
 * A root is sought as the rate b at which shear waves decay in the halfspace, in which the stiffness has no branch
 * point at a cut-off; on bedrock, as k itself.
 */
export class SiteModes {
  private readonly layers: Layers;
  private readonly hasHalfspace: boolean;
  /** Of each layer. */
  private readonly sublayers: number[];

  constructor(
    profile: Profile,
    private readonly inPlane: boolean,
    private readonly omega: number,
  ) {
    this.layers = layersOf(profile);
    this.hasHalfspace = profile.base !== 'rigid';
    const least = profile.base === 'rigid' ? 0 : 1 / profile.base.cs;
    this.sublayers = profile.layers.map(({ thickness, cs }) =>
      Math.max(1, Math.ceil((omega * thickness * Math.sqrt(Math.max(0, cs ** -2 - least ** 2))) / SUBLAYER_PHASE)),
    );
    const wavelengths = profile.layers.reduce((all, one) => all + (omega * one.thickness) / one.cs / (2 * Math.PI), 0);
    requireWithinLimit('shear wavelengths down the site', wavelengths, limits.siteWavelengths, 'Lower the frequency.');
  }

  /** With this `share` of the soil's damping, rad/m. */
  wavenumber(root: Complex, share: number, omega = this.omega): Complex {
    if (!this.hasHalfspace) return root;
    const { ks } = wavenumbers(withDamping(this.layers.at(-1)!, share), omega);
    return sqrt(add(times(root, root), times(ks, ks)));
  }

  private factors(root: Complex, share: number, omega = this.omega): Factors {
    const k = this.wavenumber(root, share, omega);
    const waves = this.layers.map((layer) => wavesOf(this.inPlane, withDamping(layer, share), omega, k));
    if (this.hasHalfspace) waves.push({ ...waves.pop()!, b: root, ...(!this.inPlane && { a: root }) });
    const [pivots, across]: Block[][] = [[], []];
    let below = this.hasHalfspace ? halfspaceStiffness(waves.at(-1)!) : undefined;
    for (let j = this.sublayers.length - 1; j >= 0; j--) {
      const own = layerStiffness(waves[j], (this.layers[j].bottom - this.layers[j].top) / this.sublayers[j]);
      for (let i = 0; i < this.sublayers[j]; i++) {
        if (!below) {
          below = own.top;
          continue;
        }
        const pivot = sum(own.bottom, below);
        pivots.push(pivot);
        across.push(own.across);
        below = sum(own.top, product(transposed(own.across), product(inverse(pivot), own.across)), -1);
      }
    }
    return { waves, pivots: [...pivots, below!].reverse(), across: across.reverse() };
  }

  /** The negative eigenvalues of the lossless stiffness: the modes whose frequency at this wavenumber is below ω. */
  private count(root: number): number {
    const negatives = (pivot: Block): number => (determinant(pivot)[0] < 0 ? 1 : pivot[0][0] < 0 ? 2 : 0);
    return this.factors([root, 0], 0).pivots.reduce((all, pivot) => all + negatives(pivot), 0);
  }

  /** The logarithm of the stiffness's determinant. */
  private logDeterminant(root: Complex, share: number, omega: number): Complex {
    const parts = this.factors(root, share, omega).pivots.map(determinant);
    return parts.reduce<Complex>((all, part) => add(all, [Math.log(modulus(part)), argument(part)]), [0, 0]);
  }

  /** By the secant method, if the root lies within `reach` of `start`. */
  private polish(start: Complex, reach: number, share: number, omega = this.omega): Complex | undefined {
    let [before, root] = [add(start, [1e-3 * reach, 0]), start];
    let known = this.logDeterminant(before, share, omega);
    for (let i = 0; i < 12; i++) {
      const value = this.logDeterminant(root, share, omega);
      // Only a pivot that is singular to the last digit gives no finite value.
      if (!Number.isFinite(value[0])) return root;
      const ratio = polar(Math.exp(known[0] - value[0]), known[1] - value[1]);
      const step = divide(subtract(before, root), subtract([1, 0], ratio));
      [before, known, root] = [root, value, add(root, step)];
      if (!(modulus(subtract(root, start)) <= reach)) return undefined;
      if (modulus(step) <= PRECISION * modulus(this.wavenumber(root, share, omega))) return root;
    }
    return undefined;
  }

  /** Up to `wanted` roots of the lossless site, from the slowest mode on. */
  losslessRoots(wanted: number): number[] {
    let highest = (1.5 * this.omega) / Math.min(...this.layers.map(({ cs }) => cs));
    while (this.count(highest) > 0) highest *= 2;
    const roots: number[] = [];
    const search = (high: number, low: number, atHigh: number, atLow: number): void => {
      if (atHigh === atLow || roots.length >= wanted) return;
      const [middle, modes] = [(high + low) / 2, Math.abs(atLow - atHigh)];
      if (high - low < PRECISION * high) return void roots.push(...range(modes).map(() => middle));
      const root = modes === 1 && high - low < 0.02 * high && this.polish([middle, 0], (high - low) / 2, 0);
      if (root) return void roots.push(root[0]);
      const atMiddle = this.count(middle);
      search(high, middle, atHigh, atMiddle);
      search(middle, low, atMiddle, atLow);
    };
    const steps = SEARCH_STEPS[this.hasHalfspace || !this.inPlane ? 'halfspace' : 'bedrock'];
    const edges = linspace(highest, 1e-9 * highest, steps + 1);
    for (let i = 1, before = 0; i < edges.length && roots.length < wanted; i++)
      search(edges[i - 1], edges[i], before, (before = this.count(edges[i])));
    return roots.slice(0, wanted);
  }

  /** dω/dk of a lossless root, from the slopes of the determinant beside it; m/s. */
  groupVelocity(root: number): number {
    const step = 1e-5;
    const k = this.wavenumber([root, 0], 0)[0];
    const [dRoot, dOmega] = [step * k, step * this.omega];
    const scaleLog = this.logDeterminant([root + dRoot, 0], 0, this.omega)[0];
    const value = (x: number, omega: number): number => {
      const [size, angle] = this.logDeterminant([x, 0], 0, omega);
      return Math.exp(size - scaleLog) * Math.cos(angle);
    };
    const byRoot = (value(root + dRoot, this.omega) - value(root - dRoot, this.omega)) / dRoot;
    const byOmega = (value(root, this.omega + dOmega) - value(root, this.omega - dOmega)) / dOmega;
    // k² = root² + ω² / cs², where on bedrock the last term is 0.
    return k / ((-root * byOmega) / byRoot + (k * k - root * root) / this.omega);
  }

  /** The root of mode `index` in the damped soil. `roots` must hold the next mode too, if there is one. */
  dampedRoot(roots: readonly number[], index: number): Complex {
    const own = roots[index];
    const k = this.wavenumber([own, 0], 0)[0];
    const gap = Math.min(k, ...roots.map((other, i) => (i === index ? Infinity : Math.abs(other - own))));
    let [root, slope]: Complex[] = [[own, 0], [0, 0]]; // prettier-ignore
    for (let share = 0, step = 0.25; share < 1;) {
      const next = Math.min(1, share + step);
      const expected = add(root, scale(slope, next - share));
      // A long first step could land on a neighbour. Later ones follow the slope.
      const isSafe = share > 0 || step * k * this.largestDamping <= STRAY * gap;
      const found = isSafe ? this.polish(expected, STRAY * gap, next) : undefined;
      if (found) [root, slope, share, step] = [found, scale(subtract(found, root), 1 / (next - share)), next, 2 * step];
      else if ((step /= 3) < LEAST_DAMPING_STEP)
        throw new ToleranceError(
          `At ${show(this.omega / (2 * Math.PI), 6)} Hz, mode ${index} lies too near another to be told from it in the damped soil. Change the frequency a little.`,
          share,
          1,
        );
    }
    return root;
  }

  private get largestDamping(): number {
    const ratio = ([re, im]: Complex): number => im / re / 2;
    return Math.max(...this.layers.flatMap((one) => [one.shearModulus, one.constrainedModulus].map(ratio)));
  }

  /** The mode's displacements and stresses at a depth, and its largest displacement at any node. */
  shape(root: Complex): { at(z: number): Complex[]; largest: number } {
    // Inverse iteration, a hair beside the root so that the last pivot has an inverse.
    const beside = (offset: number): Factors => {
      const found = this.factors(add(root, [offset, 0]), 1);
      return modulus(determinant(found.pivots[0])) === 0 ? beside(10 * offset) : found;
    };
    const { waves, pivots, across } = beside(1e-13 * modulus(this.wavenumber(root, 1)));
    const less = (a: Pair, b: Pair): Pair => [subtract(a[0], b[0]), subtract(a[1], b[1])];
    const sizeOf = (all: Pair[]): number => all.flat().reduce((most, one) => Math.max(most, modulus(one)), 0);
    let nodes = pivots.map((_, i): Pair => [[1 / (1 + i), 0], [this.inPlane ? 0.7 : 0, 0]]); // prettier-ignore
    for (let pass = 0; pass < 3; pass++) {
      for (let i = nodes.length - 1; i > 0; i--)
        nodes[i - 1] = less(nodes[i - 1], applied(product(transposed(across[i - 1]), inverse(pivots[i])), nodes[i]));
      for (let i = 0; i < nodes.length; i++)
        nodes[i] = applied(inverse(pivots[i]), i ? less(nodes[i], applied(across[i - 1], nodes[i - 1])) : nodes[i]);
      const size = sizeOf(nodes);
      nodes = nodes.map(([u, w]) => [scale(u, 1 / size), scale(w, 1 / size)]);
    }
    const at = (z: number): Complex[] => {
      let first = 0;
      for (const [j, count] of this.sublayers.entries()) {
        const { top, bottom } = this.layers[j];
        if (z < bottom || j === this.layers.length - 1) {
          const thickness = (bottom - top) / count;
          const i = Math.min(count - 1, Math.floor((z - top) / thickness));
          const under = nodes[first + i + 1] ?? [[0, 0], [0, 0]]; // prettier-ignore
          return fieldInLayer(waves[j], thickness, nodes[first + i], under, z - top - i * thickness);
        }
        first += count;
      }
      return fieldInHalfspace(waves.at(-1)!, nodes[first], z - this.layers.at(-1)!.top);
    };
    return { at, largest: sizeOf(nodes) };
  }
}
