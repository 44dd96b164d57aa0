import { waveTypes } from '../green/waves.js';
import type { Complex } from '../numerics/complex.js';
import type { Layers } from '../soil/layers.js';
import { LayerWaves } from './response/layer-waves.js';
import type { ThinLayers } from './thin-layers.js';

/** A unit load on one unknown. Its phase, with i on the rows of U, turns (U, W) into (ũx, ũz). */
export interface NodalLoad {
  readonly unknown: number;
  readonly phase: Complex;
}

/** One load for each source depth, which must be a node, and each direction. Rigid bedrock takes a load unmoved. */
export function nodalLoads(model: ThinLayers, sources: readonly number[], loads: readonly number[]): NodalLoad[] {
  const { nodes, components, rigid, wave } = model;
  return sources.flatMap((source) => {
    const node = nodes.reduce((best, z, i) => (Math.abs(z - source) < Math.abs(nodes[best] - source) ? i : best), 0);
    const held = rigid && node === nodes.length - 1;
    return loads.map((load): NodalLoad => ({
      unknown: components * node + load,
      phase: held ? [0, 0] : waveTypes[wave].loads[load] === 'x' ? [0, -1] : [1, 0],
    }));
  });
}

/** The entries of the halfspace's stiffness on the last node: where each is stored in the matrix, and in a `Matrix2`. */
export function halfspaceEntries({ skyline, components, rigid }: ThinLayers): [stored: number, entry: number][] {
  const last = skyline.size - components;
  const entries = rigid ? [] : components === 1 ? [0] : [0, 2, 3];
  return entries.map((entry) => [skyline.at(last + (entry >> 1), last + (entry & 1)), 2 * entry]);
}

function evaluateQuadratic(c: Float64Array, b: Float64Array, a: Float64Array, k: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = c[i] + k * (b[i] + k * a[i]);
}

/** Banded solves of a thin-layer model, for the nodes from `first` to `last`. Used as `ExactSpectrum` is. */
export class ThinLayerSpectrum {
  /** Doubles for one wavenumber: `[node][component][source][load][re, im]`. */
  readonly length: number;
  /** The matrices that multiply 1, k and k². */
  private readonly powers: readonly Float64Array[];
  private readonly matrix: Float64Array;
  private readonly solution: Float64Array;
  private readonly entries: readonly [number, number][];
  private halfspace?: LayerWaves;

  constructor(
    private readonly model: ThinLayers,
    private readonly loads: readonly NodalLoad[],
    private readonly first = 0,
    private readonly last = model.nodes.length - 1,
  ) {
    this.length = 2 * (last - first + 1) * model.components * loads.length;
    this.powers = [0, 1, 2].map(() => new Float64Array(model.skyline.length));
    this.matrix = new Float64Array(model.skyline.length);
    this.solution = new Float64Array(2 * model.skyline.size);
    this.entries = halfspaceEntries(model);
  }

  /** Sets the Lamé constants of the varied layer, and ω in rad/s. */
  setState(layers: Layers, omega: number): void {
    const { terms, varied = 0, rigid, wave } = this.model;
    const mu = layers[varied].shearModulus[0];
    const constants = { mu, lambda: layers[varied].constrainedModulus[0] - 2 * mu };
    for (const sum of this.powers) sum.fill(0);
    for (const { matrix, slownessPower, omegaPower, lame } of terms) {
      const factor = omega ** (omegaPower - slownessPower) * (lame ? constants[lame] : 1);
      const sum = this.powers[slownessPower];
      for (let i = 0; i < sum.length; i++) sum[i] += factor * matrix[i];
    }
    if (!rigid) this.halfspace = new LayerWaves(wave, layers[layers.length - 1], omega);
  }

  /** Adds the displacements at the wavenumber k ≥ 0 to out[at…]. */
  add(k: number, out: Float64Array, at: number): void {
    const { matrix, solution, loads, halfspace } = this;
    const { skyline, components } = this.model;
    evaluateQuadratic(this.powers[0], this.powers[1], this.powers[2], k, matrix);
    halfspace?.setWavenumber(k);
    for (const [stored, entry] of this.entries) {
      matrix[stored] += halfspace!.stiffness[entry];
      matrix[stored + 1] += halfspace!.stiffness[entry + 1];
    }
    skyline.factor(matrix);
    for (const { unknown, phase } of loads) {
      solution.fill(0);
      solution[2 * unknown] = phase[0];
      solution[2 * unknown + 1] = phase[1];
      skyline.substitute(matrix, solution);
      for (let i = components * this.first, to = at; i < components * (this.last + 1); i++, to += 2 * loads.length) {
        const horizontal = components === 2 && i % 2 === 0;
        out[to] += horizontal ? -solution[2 * i + 1] : solution[2 * i];
        out[to + 1] += horizontal ? solution[2 * i] : solution[2 * i + 1];
      }
      at += 2;
    }
  }
}
