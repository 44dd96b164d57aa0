import { directStiffness, layouts, spectrum } from 'soilgreen';
import { norm } from '#src/numerics/matrix.js';
import { linspace, logspace } from '#src/numerics/sequences.js';
import { relativeError } from './errors.js';

/** A crust over softer soil, with unequal damping ratios. */
export const layered = {
  layers: [
    { thickness: 4, cs: 160, cp: 320, density: 1800, damping: 0.05 },
    { thickness: 6, cs: 120, cp: 900, density: 1700, dampingS: 0.04, dampingP: 0.03 },
  ],
  base: { cs: 300, cp: 600, density: 2000, damping: 0.03 },
};

/** The relative Frobenius error over a whole grid: `weighted` with each frequency scaled to unit norm, and `plain`. */
export function spectrumErrors(rom, profile, { wave, frequencies, slownesses, depths, sourceDepth, load, onWarning }) {
  const [errors, sizes] = [[], []];
  for (const frequency of frequencies) {
    const query = { wave, frequencies: [frequency], slownesses, depths, sourceDepth, load, onWarning };
    const exact = spectrum(profile, query);
    errors.push(relativeError(spectrum(rom, query), exact));
    sizes.push(norm(exact));
  }
  return {
    weighted: norm(errors) / Math.sqrt(errors.length),
    plain: norm(errors.map((error, i) => error * sizes[i])) / norm(sizes),
  };
}

/** The largest error of a column of displacements, on either side of the source, over the offsets that a ROM claims. */
export function worstWavefieldError(rom, frequency, sourceDepth = 0) {
  const { wave, depth, loads } = rom.info;
  const { loads: allLoads, pairLength } = layouts[wave];
  const offsets = logspace(...rom.offsets(frequency).displacement, 30).map((x, i) => (i % 2 ? -x : x));
  const receivers = offsets.flatMap((x) => linspace(...depth, 15).flatMap((z) => [x, z]));
  const values = rom.wavefield(frequency, [0, sourceDepth], receivers);
  const exact = directStiffness(rom.profile)
    .at(wave, frequency)
    .matrix([0, sourceDepth], receivers)
    .filter(
      (_, i) => i % pairLength < 2 * allLoads.length ** 2 && loads.includes(allLoads[(i >> 1) % allLoads.length]),
    );
  const length = values.length / offsets.length;
  const column = (all, i) => all.subarray(i * length, (i + 1) * length);
  return Math.max(...offsets.map((_, i) => relativeError(column(values, i), column(exact, i))));
}
