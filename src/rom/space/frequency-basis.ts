// Over a short range, a band's state modes have far fewer independent rows than a sweep has frequencies. So the remainder
// at a few of them, an interpolative basis, gives it at all.
import type { FrequencyBasis } from '../../green/provider.js';
import { spanningRows } from '../../numerics/basis.js';
import {
  adjoint,
  identity,
  multiply,
  scaleRows,
  selectRows,
  transpose,
  zeros,
  type ComplexMatrix,
} from '../../numerics/matrix.js';
import { groupBy, range } from '../../numerics/sequences.js';
import { solve } from '../../numerics/solve.js';
import type { OpenBand } from './open-band.js';

/** The share of the model's tolerance that the basis may miss. */
const BASIS_SHARE = 0.05;

/** The places of the chosen frequencies among those given, and every frequency's weights on them. */
function basisInBand(
  band: OpenBand,
  frequencies: readonly number[],
  tolerance: number,
): { chosen: number[]; weights: ComplexMatrix } {
  const modes = band.modesAt(frequencies);
  if (!modes) return { chosen: range(frequencies.length), weights: identity(frequencies.length) };
  const relative = scaleRows(
    modes,
    frequencies.map((frequency) => 1 / Math.min(...band.levelAt(frequency))),
  );
  const { rows: chosen, vectors } = spanningRows(relative, BASIS_SHARE * tolerance);
  const coefficients = multiply(modes, adjoint(vectors));
  return { chosen, weights: transpose(solve(transpose(selectRows(coefficients, chosen)), transpose(coefficients))) };
}

export function frequencyBasisOf(
  frequencies: readonly number[],
  bandOf: (frequency: number) => OpenBand,
  tolerance: number,
): FrequencyBasis {
  const parts = [...groupBy(range(frequencies.length), (i) => bandOf(frequencies[i]))].map(([band, members]) => ({
    members,
    ...basisInBand(
      band,
      members.map((i) => frequencies[i]),
      tolerance,
    ),
  }));
  const basis = parts.flatMap(({ members, chosen }) => chosen.map((place) => frequencies[members[place]]));
  const all = zeros(frequencies.length, basis.length);
  let column = 0;
  for (const { members, chosen, weights } of parts) {
    members.forEach((row, i) => all.data.set(selectRows(weights, [i]).data, 2 * (row * basis.length + column)));
    column += chosen.length;
  }
  return { frequencies: basis, weights: all };
}
