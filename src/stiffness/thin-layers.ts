// The thin-layer model: finite elements in depth, with the halfspace's exact stiffness under them. For ux = U sin kx and
// uz = W cos kx it is the complex symmetric system (k²A + kB + G − ω²M + K_halfspace) u = f, from the energy
//   P-SV: λ(kU + W′)² + 2μ(k²U² + W′²) + μ(U′ − kW)² − ρω²(U² + W²),      SH: μ(k²V² + V′²) − ρω²V².
import { waveTypes } from '../green/waves.js';
import { layouts, type Wave } from '../green/fields.js';
import { scale, subtract, type Complex } from '../numerics/complex.js';
import { lobattoNodes } from '../numerics/panel-axis.js';
import { gaussLegendre, lagrange } from '../numerics/quadrature.js';
import { lagrangeSlopes } from '../numerics/sample-axis.js';
import { range } from '../numerics/sequences.js';
import { Skyline } from '../numerics/skyline.js';
import type { Lame } from '../soil/lame.js';
import { bedrockDepth, layerIndex, type Layers, type PlacedLayer } from '../soil/layers.js';

/** Elements of one polynomial order between `breaks` (m), which include the interfaces and the sources. */
export interface ThinLayerMesh {
  readonly breaks: readonly number[];
  readonly order: number;
}

/** One term of the operator: matrix · p^slownessPower · ω^omegaPower, times a Lamé constant if it names one. */
export interface ThinLayerTerm {
  readonly matrix: Float64Array;
  readonly slownessPower: 0 | 1 | 2;
  readonly omegaPower: 0 | 1 | 2;
  readonly lame?: keyof Lame;
}

/** A strain as a sum of parts: weight · k^power · (component, or its z derivative if the power is 0). */
type Strain = readonly (readonly [component: number, power: 0 | 1, weight: number])[];

const DILATATION: Strain = [
  [0, 1, 1],
  [1, 0, 1],
];
/** The strains whose squares μ multiplies. */
const SHEAR_STRAINS: Record<Wave, readonly Strain[]> = {
  sh: [[[0, 1, 1]], [[0, 0, 1]]],
  psv: [
    [[0, 1, Math.SQRT2]],
    [[1, 0, Math.SQRT2]],
    [
      [0, 0, 1],
      [1, 1, -1],
    ],
  ],
};

export function meshNodes({ breaks, order }: ThinLayerMesh): number[] {
  return [breaks[0], ...breaks.slice(1).flatMap((bottom, e) => lobattoNodes(breaks[e], bottom, order).slice(1))];
}

/** The complex μ* and λ* of a layer, each as its parts that grow with the real μ and the real λ. */
function moduliOf({ shearModulus, constrainedModulus }: PlacedLayer): Record<keyof Lame, [number, Complex, Complex]> {
  const [shear, dilatational] = [shearModulus, constrainedModulus].map((modulus) => scale(modulus, 1 / modulus[0]));
  return {
    mu: [shearModulus[0], shear, scale(subtract(dilatational, shear), 2)],
    lambda: [constrainedModulus[0] - 2 * shearModulus[0], [0, 0], dilatational],
  };
}

export class ThinLayers {
  readonly nodes: readonly number[];
  /** Unknowns are ordered `[node][component]`. */
  readonly skyline: Skyline;
  readonly components: number;
  /** On rigid bedrock the last node is held: its equations read u = 0. */
  readonly rigid: boolean;
  private readonly byKey = new Map<string, ThinLayerTerm>();

  /** The constants of the layer `varied` stay out of the matrices, as factors of their terms. */
  constructor(
    readonly wave: Wave,
    readonly layers: Layers,
    readonly mesh: ThinLayerMesh,
    readonly varied?: number,
  ) {
    const { breaks, order } = mesh;
    const components = (this.components = layouts[wave].loads.length);
    this.nodes = meshNodes(mesh);
    this.rigid = Number.isFinite(bedrockDepth(layers));
    const firstNode = (node: number): number => Math.max(0, order * (Math.ceil(node / order) - 1));
    this.skyline = new Skyline(
      new Int32Array(components * this.nodes.length).map((_, i) => components * firstNode(Math.floor(i / components))),
    );
    for (const element of range(breaks.length - 1)) this.addElement(element);
    if (!this.rigid) return;
    for (let i = this.skyline.size - components; i < this.skyline.size; i++) {
      this.term(0, 0).matrix[this.skyline.at(i, i)] = layers[0].shearModulus[0] / bedrockDepth(layers);
    }
  }

  get terms(): ThinLayerTerm[] {
    return [...this.byKey.values()];
  }

  private term(slownessPower: number, omegaPower: number, lame?: keyof Lame): ThinLayerTerm {
    const key = `${slownessPower} ${omegaPower} ${lame}`;
    if (!this.byKey.has(key)) {
      const matrix = new Float64Array(this.skyline.length);
      this.byKey.set(key, { matrix, slownessPower, omegaPower, lame } as ThinLayerTerm);
    }
    return this.byKey.get(key)!;
  }

  private addElement(element: number): void {
    const { breaks, order } = this.mesh;
    const layer = layerIndex(this.layers, breaks[element]);
    const moduli = moduliOf(this.layers[layer]);
    for (const name of ['mu', 'lambda'] as const) {
      const [value, shear, dilatational] = moduli[name];
      const [lame, factor] = layer === this.varied ? [name, 1] : [undefined, value];
      const addEnergy = (strain: Strain, modulus: Complex, points: number): void => {
        for (const test of strain) {
          for (const trial of strain) {
            const { matrix } = this.term(test[1] + trial[1], test[1] + trial[1], lame);
            this.addProduct(matrix, element, test, trial, scale(modulus, factor), points);
          }
        }
      };
      if (name === 'mu') for (const strain of SHEAR_STRAINS[this.wave]) addEnergy(strain, shear, order + 1);
      // One Gauss point fewer for the dilatation, or nearly incompressible soil locks.
      if (waveTypes[this.wave].dilates) addEnergy(DILATATION, dilatational, order);
    }
    const inertia: Complex = [-this.layers[layer].density, 0];
    for (const c of range(this.components)) {
      this.addProduct(this.term(0, 2).matrix, element, [c, 1, 1], [c, 1, 1], inertia, order + 1);
    }
  }

  /** Adds modulus · ∫ test · trial dz over an element. */
  private addProduct(
    matrix: Float64Array,
    element: number,
    test: Strain[number],
    trial: Strain[number],
    modulus: Complex,
    points: number,
  ): void {
    const { components, skyline } = this;
    const { breaks, order } = this.mesh;
    const half = (breaks[element + 1] - breaks[element]) / 2;
    const integrals = shapeIntegrals(order, points, test[1], trial[1]);
    const weight = test[2] * trial[2] * half ** (test[1] + trial[1] - 1);
    const free = skyline.size - (this.rigid ? components : 0);
    for (let a = 0; a <= order; a++) {
      for (let b = 0; b <= order; b++) {
        const i = components * (element * order + a) + test[0];
        const j = components * (element * order + b) + trial[0];
        if (j > i || i >= free) continue;
        matrix[skyline.at(i, j)] += modulus[0] * weight * integrals[a * (order + 1) + b];
        matrix[skyline.at(i, j) + 1] += modulus[1] * weight * integrals[a * (order + 1) + b];
      }
    }
  }
}

const knownIntegrals = new Map<string, Float64Array>();

/** ∫ Nₐ N_b over [−1, 1] by a Gauss rule, with the slope in place of a shape function whose power is 0. */
function shapeIntegrals(order: number, points: number, ...powers: [number, number]): Float64Array {
  const key = `${order} ${points} ${powers}`;
  if (!knownIntegrals.has(key)) {
    const [nodes, rule] = [lobattoNodes(-1, 1, order), gaussLegendre(points)];
    const integrals = new Float64Array((order + 1) ** 2);
    rule.nodes.forEach((t, g) => {
      const [left, right] = powers.map((power) => (power ? lagrange(nodes, t) : lagrangeSlopes(nodes, t)));
      left.forEach((a, i) => right.forEach((b, j) => (integrals[i * (order + 1) + j] += rule.weights[g] * a * b)));
    });
    knownIntegrals.set(key, integrals);
  }
  return knownIntegrals.get(key)!;
}
