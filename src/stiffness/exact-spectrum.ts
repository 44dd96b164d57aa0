import { waveTypes } from '../green/waves.js';
import { layouts, type Wave } from '../green/fields.js';
import { groupBy, range } from '../numerics/sequences.js';
import { matrix2, mirrorRows, pencil, product, sum, type Matrix2 } from '../numerics/two-by-two.js';
import { layerIndex, type Layers } from '../soil/layers.js';
import type { LayerWaves } from './response/layer-waves.js';
import { WaveStack } from './response/wave-stack.js';

/** `direct` is the full-space wave within the source's layer, which holds the kink; `reflected` is all the rest. */
export type SpectrumPart = 'total' | 'direct' | 'reflected';

/** Where displacements are wanted. Values are laid out as `[depth][component][source][load][re, im]`. */
export interface SpectrumLayout {
  readonly wave: Wave;
  /** m, in any order. */
  readonly depths: readonly number[];
  readonly sources: readonly number[];
  /** Indices into the wave's loads. */
  readonly loads: readonly number[];
  /** Default `total`. */
  readonly part?: SpectrumPart;
  /** The layer of each depth and source, where one on an interface is to count to the layer above. */
  readonly depthLayers?: readonly number[];
  readonly sourceLayers?: readonly number[];
}

/** The receivers of one layer, by ascending depth. */
interface Run {
  readonly layer: number;
  readonly z: Float64Array;
  readonly place: Int32Array;
  /** The distinct distances between neighbours, and E over each. */
  readonly gaps: readonly number[];
  readonly steps: Float64Array;
  /** Where in `steps` E from receiver i − 1 to receiver i starts. */
  readonly stepAt: Int32Array;
}

const [down, up, start, decay, mirroredLoad] = [matrix2(), matrix2(), matrix2(), matrix2(), matrix2()];
const scalars = new Float64Array(8);

/** E(h) of a layer. */
function decayOver(waves: LayerWaves, h: number): Matrix2 {
  waves.writeDecay(h, scalars, 0);
  return pencil(decay, scalars, 0, waves.coupling);
}

/** Writes D M D⁻¹ with D = diag(i, 1), which turns a matrix over (U, W) into one over (ũx, ũz). */
function writePhysical(m: Matrix2, out: Float64Array, at: number): void {
  const upperRe = m[2];
  const lowerRe = m[4];
  out[at] = m[0];
  out[at + 1] = m[1];
  out[at + 2] = -m[3];
  out[at + 3] = upperRe;
  out[at + 4] = m[5];
  out[at + 5] = -lowerRe;
  out[at + 6] = m[6];
  out[at + 7] = m[7];
}

function runOf(layer: number, members: number[], depths: readonly number[], stride: number): Run {
  members.sort((a, b) => depths[a] - depths[b]);
  const z = Float64Array.from(members, (i) => depths[i]);
  const gaps: number[] = [];
  const stepAt = new Int32Array(z.length + 1);
  for (let i = 1; i < z.length; i++) {
    // Evenly spaced depths differ by rounding alone.
    if (!(Math.abs(z[i] - z[i - 1] - gaps[gaps.length - 1]) <= 1e-15 * z[i])) gaps.push(z[i] - z[i - 1]);
    stepAt[i] = 8 * (gaps.length - 1);
  }
  const place = Int32Array.from(members, (i) => i * stride);
  return { layer, z, place, gaps, steps: new Float64Array(8 * gaps.length + 8), stepAt };
}

/**
 * The full-order model: ũ(k, z, ω) by direct stiffness, with no discretisation. Waves are carried from each receiver to
 * the next, so evenly spaced depths cost one exponential a layer.
 */
export class ExactSpectrum {
  /** Doubles for one wavenumber. */
  readonly length: number;
  private readonly runs: readonly Run[];
  private readonly sourceLayers: readonly number[];
  private readonly componentStride: number;
  private readonly reach: number;
  private stack!: WaveStack;

  constructor(
    layers: Layers,
    private readonly layout: SpectrumLayout,
  ) {
    const { wave, depths, sources, loads } = layout;
    const depthLayers = layout.depthLayers ?? depths.map((z) => layerIndex(layers, z));
    this.sourceLayers = layout.sourceLayers ?? sources.map((z) => layerIndex(layers, z));
    this.componentStride = 2 * sources.length * loads.length;
    const depthStride = this.componentStride * layouts[wave].loads.length;
    this.length = depths.length * depthStride;
    this.runs = [...groupBy(range(depths.length), (i) => depthLayers[i])].map(([layer, members]) =>
      runOf(layer, members, depths, depthStride),
    );
    this.reach = 1 + Math.max(...this.runs.map(({ layer }) => layer), ...new Set(this.sourceLayers));
  }

  /** Sets the materials, which may differ from the first ones, and ω in rad/s. */
  setState(layers: Layers, omega: number): void {
    this.stack = new WaveStack(this.layout.wave, layers, omega, this.reach);
  }

  /** Adds the displacements at the wavenumber k ≥ 0 to out[at…]. */
  add(k: number, out: Float64Array, at: number): void {
    const { stack, runs, sourceLayers } = this;
    const { sources, loads, part = 'total' } = this.layout;
    stack.solve(k);
    for (const { layer, gaps, steps } of runs) {
      for (let i = 0; i < gaps.length; i++) writePhysical(decayOver(stack.waves[layer], gaps[i]), steps, 8 * i);
    }
    for (let s = 0; s < sources.length; s++, at += 2 * loads.length) {
      for (const run of runs) {
        const waves = stack.waves[run.layer];
        if (part === 'direct') {
          down.fill(0);
          up.fill(0);
        } else {
          stack.waves[sourceLayers[s]].writeDepthFunctions(sources[s], scalars, 0);
          stack.amplitudes(sourceLayers[s], run.layer, scalars, down, up);
        }
        if (run.layer === sourceLayers[s] && part !== 'reflected') this.addAroundSource(run, sources[s], out, at);
        else if (part !== 'direct') {
          this.carry(run, down, waves.layer.top, 0, run.z.length, 1, out, at);
          this.carry(run, up, waves.layer.bottom, run.z.length - 1, -1, -1, out, at);
        }
      }
    }
  }

  /** In the source's layer the direct wave joins the reflected one that passes the source. */
  private addAroundSource(run: Run, source: number, out: Float64Array, at: number): void {
    const waves = this.stack.waves[run.layer];
    const { top, bottom } = waves.layer;
    let below = 0;
    while (below < run.z.length && run.z[below] < source) below++;
    this.carry(run, down, top, 0, below, 1, out, at);
    this.carry(run, up, bottom, run.z.length - 1, below - 1, -1, out, at);
    sum(down, product(down, decayOver(waves, source - top), down), waves.flexibility);
    this.carry(run, down, source, below, run.z.length, 1, out, at);
    if (below === 0) return;
    sum(up, product(up, decayOver(waves, bottom - source), up), mirrorRows(mirroredLoad, waves.flexibility));
    this.carry(run, up, source, below - 1, -1, -1, out, at);
  }

  /** Adds a wave that has `amplitude` at the depth `origin` to the receivers from `first` up to `end`. */
  private carry(
    { layer, z, place, steps, stepAt }: Run,
    amplitude: Matrix2,
    origin: number,
    first: number,
    end: number,
    sense: number,
    out: Float64Array,
    at: number,
  ): void {
    if (first === end || origin === Infinity) return;
    const { wave, loads } = this.layout;
    const waves = this.stack.waves[layer];
    writePhysical(product(start, decayOver(waves, sense * (z[first] - origin)), amplitude), start, 0);
    const isScalar = waveTypes[wave].loads.length === 1;
    const ahead = sense > 0 ? 1 : 0;
    const next = this.componentStride;
    for (let l = 0; l < loads.length; l++, at += 2) {
      let uRe = start[2 * loads[l]];
      let uIm = start[2 * loads[l] + 1];
      if (isScalar) {
        for (let i = first; i !== end; i += sense) {
          const to = at + place[i];
          const e = stepAt[i + ahead];
          out[to] += uRe;
          out[to + 1] += uIm;
          const re = steps[e] * uRe - steps[e + 1] * uIm;
          uIm = steps[e] * uIm + steps[e + 1] * uRe;
          uRe = re;
        }
        continue;
      }
      let wRe = start[2 * loads[l] + 4];
      let wIm = start[2 * loads[l] + 5];
      for (let i = first; i !== end; i += sense) {
        const to = at + place[i];
        const e = stepAt[i + ahead];
        out[to] += uRe;
        out[to + 1] += uIm;
        out[to + next] += sense * wRe;
        out[to + next + 1] += sense * wIm;
        const a = steps[e] * uRe - steps[e + 1] * uIm + (steps[e + 2] * wRe - steps[e + 3] * wIm);
        const b = steps[e] * uIm + steps[e + 1] * uRe + (steps[e + 2] * wIm + steps[e + 3] * wRe);
        const c = steps[e + 4] * uRe - steps[e + 5] * uIm + (steps[e + 6] * wRe - steps[e + 7] * wIm);
        wIm = steps[e + 4] * uIm + steps[e + 5] * uRe + (steps[e + 6] * wIm + steps[e + 7] * wRe);
        uRe = a;
        uIm = b;
        wRe = c;
      }
    }
  }

  /** Adds the displacements on a grid of frequencies (Hz) and slownesses (s/m) to `out`, in that order. */
  addGrid(layers: Layers, frequencies: readonly number[], slownesses: readonly number[], out: Float64Array): void {
    let at = 0;
    for (const frequency of frequencies) {
      const omega = 2 * Math.PI * frequency;
      this.setState(layers, omega);
      for (const slowness of slownesses) {
        this.add(omega * slowness, out, at);
        at += this.length;
      }
    }
  }
}
