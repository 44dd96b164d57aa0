import type { BlockProvider, KernelBlocks } from '../../src/bem/blocks.js';
import type { SweptProvider } from '../../src/green/abilities.js';
import { apparentLayers } from '../../src/green/apparent-layers.js';
import type { GreensKernel, Part, Points } from '../../src/green/provider.js';
import { isWithin } from '../../src/green/queries.js';
import { ALL_WAVES, isPlane, waveTypes, type AnyWave, type WaveType } from '../../src/green/waves.js';
import { confinementIn, layerOutlines } from '../../src/soil/confinement.js';
import { requireOneOf } from '../../src/support/checks.js';
import { InputError, OutOfRangeError, show } from '../../src/support/errors.js';

type Allocator = (length: number) => Float64Array;

const newArray: Allocator = (length) => new Float64Array(length);

/** Hands out the same memory each time. */
function reusedArray(): Allocator {
  let array = new Float64Array(0);
  return (length) => (array.length < length ? (array = new Float64Array(length)) : array.subarray(0, length));
}

/** Rearranges a kernel's `[source][receiver][component][load]`, and takes T = σ·n. */
function toBlocks(
  { coordinates, loads, pairLength, traction }: WaveType,
  fields: Float64Array,
  sources: Points,
  normals: Points,
  [allocateU, allocateT] = [newArray, newArray],
): KernelBlocks {
  const [dimension, dofs] = [coordinates.length, loads.length];
  const receivers = normals.length / dimension;
  const [rows, columns] = [(dofs * sources.length) / dimension, dofs * receivers];
  const [u, t] = [allocateU(2 * rows * columns), allocateT(2 * rows * columns)];
  for (let row = 0; row < rows; row++) {
    for (let d = 0; d < dofs; d++) {
      // Offsets within a pair. The sum σ·n is written out, for speed.
      const own = 2 * dofs * d;
      const first = 2 * dofs * traction[d][0];
      const second = 2 * dofs * traction[d][1];
      const third = 2 * dofs * (traction[d][2] ?? 0);
      let from = Math.floor(row / dofs) * receivers * pairLength + 2 * (row % dofs);
      let to = 2 * (row * columns + d);
      for (let n = 0; n < normals.length; n += dimension, from += pairLength, to += 2 * dofs) {
        u[to] = fields[from + own];
        u[to + 1] = fields[from + own + 1];
        t[to] = fields[from + first] * normals[n] + fields[from + second] * normals[n + 1];
        t[to + 1] = fields[from + first + 1] * normals[n] + fields[from + second + 1] * normals[n + 1];
        if (dimension < 3) continue;
        t[to] += fields[from + third] * normals[n + 2];
        t[to + 1] += fields[from + third + 1] * normals[n + 2];
      }
    }
  }
  return { U: { rows, columns, data: u }, T: { rows, columns, data: t } };
}

/** The U and T blocks of any provider's kernel, for receivers with the unit `normals` nx₀, nz₀, nx₁, …, in 3D with ny. */
export function boundaryBlocks(
  kernel: GreensKernel<AnyWave>,
  sources: Points,
  receivers: Points,
  normals: Points,
  options: { readonly part?: Part } = {},
): KernelBlocks {
  if (typeof kernel?.matrix !== 'function')
    throw new InputError('boundaryBlocks takes a kernel. Get one from provider.at(wave, frequency).');
  const { coordinates } = waveTypes[kernel.wave];
  const step = coordinates.length;
  if (normals?.length !== receivers?.length) {
    throw new InputError(
      `There are ${receivers?.length} receiver coordinates but ${normals?.length} of normals. Give one flat n${coordinates.join(', n')} for each receiver.`,
    );
  }
  // The kernel first, since it knows points of the wrong dimension by name.
  const fields = kernel.matrix(sources, receivers, options);
  for (let i = 0; i < normals.length; i += step) {
    const normal = coordinates.map((_, j) => normals[i + j]);
    if (Math.abs(Math.hypot(...normal) ** 2 - 1) < 1e-4) continue;
    throw new InputError(`Normal ${i / step + 1} is (${normal.join(', ')}). Scale it to unit length.`);
  }
  return toBlocks(waveTypes[kernel.wave], fields, sources, normals);
}

/** Any provider, as the assembler wants it. */
export function blockProvider(provider: SweptProvider, wave: AnyWave): BlockProvider {
  const { coverage, profile } = provider;
  const [fields, u, t] = [reusedArray(), reusedArray(), reusedArray()];
  const waveType = waveTypes[requireOneOf('wave', wave, ALL_WAVES)];
  const layers = profile ? layerOutlines(profile) : apparentLayers(provider);
  return {
    waveType,
    dofs: waveType.loads.length,
    ground: { interfaces: coverage.interfaces, bedrock: layers.at(-1)?.bottom ?? Infinity },
    tolerance: coverage.tolerance,
    swept: provider.swept,
    requireCovered({ left, right, top, bottom }) {
      const width = right - left;
      const narrow = !isWithin(width, [0, coverage.maxOffset]);
      if (!narrow && isWithin(top, coverage.depth) && isWithin(bottom, coverage.depth)) return;
      // A diagonal is rounded up.
      const [offset, depth] = [show(isPlane(wave) ? width : Math.ceil(100 * width) / 100, 12), show(bottom, 12)];
      throw new OutOfRangeError(
        `The geometry is ${offset} m ${isPlane(wave) ? 'wide' : 'across'} and reaches ${depth} m deep, which does not fit the soil model's box: offsets up ` +
          `to ${show(coverage.maxOffset)} m and depths from ${show(coverage.depth[0])} to ${show(coverage.depth[1])} m. ` +
          `Build a ROM with at least --max-offset ${offset} --max-depth ${depth}.`,
        narrow ? 'offset' : 'depth',
        narrow ? width : bottom,
        narrow ? [0, coverage.maxOffset] : coverage.depth,
      );
    },
    wavelength: (frequency, top, bottom) => provider.wavelength(frequency, top, bottom),
    velocityRatio: (z) => (waveType.loads.includes('z') ? (layers.findLast(({ top }) => top <= z)?.ratio ?? 1) : 1),
    confinement: (z, sense) => confinementIn(layers, z, sense),
    at(frequency) {
      const kernel = provider.at(wave, frequency);
      return (part, sources, receivers, normals) => {
        const out = fields(
          (sources.length * receivers.length * waveType.pairLength) / waveType.coordinates.length ** 2,
        );
        return toBlocks(waveType, kernel.matrix(sources, receivers, { part, out }), sources, normals, [u, t]);
      };
    },
  };
}
