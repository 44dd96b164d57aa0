import type { BlockProvider, KernelBlocks } from '../../src/bem/blocks.js';
import { layouts, WAVES, type Wave } from '../../src/green/fields.js';
import type { GreensKernel, GreensProvider, Part, Points } from '../../src/green/provider.js';
import { isWithin } from '../../src/green/queries.js';
import { confinementIn } from '../../src/soil/confinement.js';
import { bedrockDepth, strataOf } from '../../src/soil/strata.js';
import { requireOneOf } from '../../src/support/checks.js';
import { InputError, OutOfRangeError, show } from '../../src/support/errors.js';

type Allocator = (length: number) => Float64Array;

const newArray: Allocator = (length) => new Float64Array(length);

/** Hands out the same memory each time. */
function reusedArray(): Allocator {
  let array = new Float64Array(0);
  return (length) => (array.length < length ? (array = new Float64Array(length)) : array.subarray(0, length));
}

function toBlocks(
  wave: Wave,
  fields: Float64Array,
  sources: number,
  normals: Points,
  [allocateU, allocateT] = [newArray, newArray],
): KernelBlocks {
  const dofs = layouts[wave].loads.length;
  const receivers = normals.length / 2;
  const [rows, columns] = [dofs * sources, dofs * receivers];
  const [u, t] = [allocateU(2 * rows * columns), allocateT(2 * rows * columns)];
  for (let s = 0, to = 0; s < sources; s++) {
    for (let load = 0; load < dofs; load++) {
      for (let r = 0, from = s * receivers * layouts[wave].pairLength + 2 * load; r < receivers; r++) {
        const nx = normals[2 * r];
        const nz = normals[2 * r + 1];
        for (let c = 0; c < 2; c++) {
          u[to + c] = fields[from + c];
          if (dofs === 1) {
            t[to + c] = fields[from + 2 + c] * nx + fields[from + 4 + c] * nz;
          } else {
            u[to + 2 + c] = fields[from + 4 + c];
            t[to + c] = fields[from + 8 + c] * nx + fields[from + 16 + c] * nz;
            t[to + 2 + c] = fields[from + 16 + c] * nx + fields[from + 12 + c] * nz;
          }
        }
        from += dofs === 1 ? 6 : 20;
        to += 2 * dofs;
      }
    }
  }
  return { U: { rows, columns, data: u }, T: { rows, columns, data: t } };
}

/** The U and T blocks of any provider's kernel, for receivers with the unit `normals` nx₀, nz₀, nx₁, nz₁, …. */
export function boundaryBlocks(
  kernel: GreensKernel,
  sources: Points,
  receivers: Points,
  normals: Points,
  options: { readonly part?: Part } = {},
): KernelBlocks {
  if (typeof kernel?.matrix !== 'function')
    throw new InputError('boundaryBlocks takes a kernel. Get one from provider.at(wave, frequency).');
  if (normals?.length !== receivers?.length) {
    throw new InputError(
      `There are ${receivers?.length} receiver coordinates but ${normals?.length} of normals. Give one flat nx, nz for each receiver.`,
    );
  }
  for (let i = 0; i < normals.length; i += 2) {
    if (Math.abs(normals[i] ** 2 + normals[i + 1] ** 2 - 1) < 1e-4) continue;
    throw new InputError(`Normal ${i / 2 + 1} is (${normals[i]}, ${normals[i + 1]}). Scale it to unit length.`);
  }
  return toBlocks(kernel.wave, kernel.matrix(sources, receivers, options), sources.length / 2, normals);
}

/** Any provider, as the assembler wants it. */
export function blockProvider(provider: GreensProvider, wave: Wave): BlockProvider {
  const { coverage, profile } = provider;
  const [fields, u, t] = [reusedArray(), reusedArray(), reusedArray()];
  return {
    dofs: layouts[requireOneOf('wave', wave, WAVES)].loads.length,
    ground: { interfaces: coverage.interfaces, bedrock: profile ? bedrockDepth(strataOf(profile)) : Infinity },
    tolerance: coverage.tolerance,
    requireCovered({ left, right, top, bottom }) {
      const width = right - left;
      const narrow = !isWithin(width, [0, coverage.maxOffset]);
      if (!narrow && isWithin(top, coverage.depth) && isWithin(bottom, coverage.depth)) return;
      const [offset, depth] = [show(width, 12), show(bottom, 12)];
      throw new OutOfRangeError(
        `The geometry is ${offset} m wide and reaches ${depth} m deep, which does not fit the soil model's box: offsets up ` +
          `to ${show(coverage.maxOffset)} m and depths from ${show(coverage.depth[0])} to ${show(coverage.depth[1])} m. ` +
          `Build a ROM with at least --max-offset ${offset} --max-depth ${depth}.`,
        narrow ? 'offset' : 'depth',
        narrow ? width : bottom,
        narrow ? [0, coverage.maxOffset] : coverage.depth,
      );
    },
    wavelength: (frequency, top, bottom) => provider.wavelength(frequency, top, bottom),
    confinement: profile ? confinementIn(profile) : () => [],
    at(frequency) {
      const kernel = provider.at(wave, frequency);
      return (part, sources, receivers, normals) => {
        const length = (sources.length * receivers.length * layouts[wave].pairLength) / 4;
        return toBlocks(
          wave,
          kernel.matrix(sources, receivers, { part, out: fields(length) }),
          sources.length / 2,
          normals,
          [u, t],
        );
      };
    },
  };
}
