import { buildRom, directStiffness, SoilgreenError } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { matrixError, relativeError } from './errors.js';
import { randomPoints, randomSite } from './sites.js';

/** The displacements of a matrix from A to B, and those from B to A turned round. Reciprocity makes them equal. */
export function reciprocalDisplacements(kernel, a, b) {
  const [dofs, length] = kernel.wave === 'psv' ? [2, 20] : [1, 6];
  const [there, back] = [kernel.matrix(a, b), kernel.matrix(b, a)];
  const [forward, reverse] = [[], []];
  for (let s = 0; s < a.length / 2; s++) {
    for (let r = 0; r < b.length / 2; r++) {
      for (let field = 0; field < dofs * dofs; field++) {
        const turned = (field % dofs) * dofs + Math.floor(field / dofs);
        const [from, to] = [
          ((s * b.length) / 2 + r) * length + 2 * field,
          ((r * a.length) / 2 + s) * length + 2 * turned,
        ];
        forward.push(there[from], there[from + 1]);
        reverse.push(back[to], back[to + 1]);
      }
    }
  }
  return [forward, reverse];
}

/**
 * Tries the random site `seed`. `reciprocity` and `quadrature` are errors of direct stiffness, the latter against its
 * finest tolerance. `romError` is the worst of a default ROM at fresh points and `trials` frequencies spread over its
 * range, unless it `refused` by name.
 */
export async function checkRandomSite(seed, trials = 8, signal) {
  const profile = randomSite(seed);
  const random = seededRandom(seed + 1e6);
  const wave = random() < 0.7 ? 'psv' : 'sh';
  const depths = profile.layers.reduce((sums, { thickness }) => [...sums, (sums.at(-1) ?? 0) + thickness], []);
  const maxOffset = 3 + 25 * random();
  const maxDepth = Math.min(
    1 + 7 * random(),
    0.999 * (depths[3] ?? (profile.base === 'rigid' ? depths.at(-1) : Infinity)),
  );
  const soil = directStiffness(profile, { onWarning() {} });
  const high = Math.min(40, ((0.3 + 2 * random()) * soil.wavelength(1, 0, maxDepth)) / maxOffset);
  const frequency = [high * random() ** 2 + 1e-3, high + 1e-3];
  const draw = (part = 0, parts = 1) => [
    frequency[0] + ((part + random()) / parts) * (frequency[1] - frequency[0]),
    ...[8, 20].map((count) => randomPoints(count, maxOffset, maxDepth, random)),
  ];

  const [f, a, b] = draw();
  const finest = directStiffness(profile, { tolerance: 1e-9, onWarning() {} });
  const result = {
    seed,
    layers: profile.layers.length,
    reciprocity: relativeError(...reciprocalDisplacements(soil.at(wave, f), a, b)),
    quadrature: matrixError(wave, soil.at(wave, f).matrix(a, b), finest.at(wave, f).matrix(a, b)),
  };
  try {
    const rom = await buildRom(profile, { wave, frequency, maxOffset, maxDepth, signal });
    const errors = Array.from({ length: trials }, (_, trial) => draw(trial, trials)).map(([at, ...points]) =>
      matrixError(wave, rom.at(wave, at).matrix(...points), soil.at(wave, at).matrix(...points)),
    );
    return { ...result, romError: Math.max(...errors) };
  } catch (error) {
    if (!(error instanceof SoilgreenError)) throw error;
    return { ...result, refused: `${error.name}: ${error.message}` };
  }
}

/** Only a site with a layer that has no damping may resonate too sharply for a ROM. */
export const isSound = ({ seed, reciprocity, quadrature, romError, refused }) =>
  reciprocity < 1e-6 &&
  quadrature < 1e-6 &&
  (refused === undefined
    ? romError <= 1e-3
    : refused.includes('resonates too sharply') && randomSite(seed).layers.some(({ damping }) => damping === 0));
