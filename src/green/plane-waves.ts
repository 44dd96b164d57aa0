// Plane waves of wavenumber k in one medium. A P-SV field is ux = U sin kx, uz = W cos kx, which makes every matrix
// over (U, W) symmetric. Upgoing waves are kept mirrored by J = diag(1, −1), so they obey the downgoing formulas.
// SH uses the first row and column of the same 2×2 matrices.
import { add, divide, scale, subtract, times, type Complex } from '../numerics/complex.js';
import { inverse, matrix2, mirrored, mirrorRows, product, sum, type Matrix2 } from '../numerics/two-by-two.js';
import type { Medium } from '../soil/medium.js';
import { waveTypes, type Wave } from './waves.js';

/** An entry of a response. Its field is (1/π) ∫ sign · entry · cos kx dk if it is even in x, or sin kx if odd. */
export interface SpectrumEntry {
  readonly field: number;
  readonly parity: number;
  readonly sign: number;
}

export interface PlaneWave {
  /** Displacement amplitudes of one wave. */
  readonly size: number;
  /** The rows of a response: displacements, tractions on a horizontal plane, and the stress on a vertical one. */
  readonly components: readonly string[];
  /** Row by row, with a column for each load. */
  readonly entries: readonly SpectrumEntry[];
  /** That last stress is a·k·(the first displacement) + b·(the last traction). */
  lateralModuli(medium: Medium): readonly [a: Complex, b: Complex];
  /** At ω = 0 and k = 1: the halfspace stiffness [d, c; c, d], and κ in E(h) = exp(−h)(I + hκ [−1, 1; −1, 1]). */
  statics(medium: Medium): readonly [d: Complex, c: Complex, kappa: Complex];
}

function rowsOf(wave: Wave, components: readonly string[]): Pick<PlaneWave, 'size' | 'components' | 'entries'> {
  const { loads, parity } = waveTypes[wave];
  const entries = components.flatMap((component) =>
    loads.map((load, column) => {
      const field = waveTypes[wave].components.indexOf(component) * loads.length + column;
      // The response is written for a load cos kx. One along x goes as sin kx, and a quarter wave turns cos into −sin.
      return { field, parity: parity[field], sign: parity[field] < 0 && load === 'x' ? -1 : 1 };
    }),
  );
  return { size: loads.length, components, entries };
}

const ZERO: Complex = [0, 0];
const ONE: Complex = [1, 0];

export const planeWaves: Readonly<Record<Wave, PlaneWave>> = {
  psv: {
    ...rowsOf('psv', ['ux', 'uz', 'szx', 'szz', 'sxx']),
    // σxx = 4μ(1 − γ) k U + (1 − 2γ) σzz.
    lateralModuli: ({ shearModulus, modulusRatio }) => [
      scale(times(shearModulus, subtract(ONE, modulusRatio)), 4),
      subtract(ONE, scale(modulusRatio, 2)),
    ],
    statics({ shearModulus, modulusRatio: gamma }) {
      const diagonal = divide(scale(shearModulus, 2), add(ONE, gamma));
      return [diagonal, times(diagonal, gamma), divide(subtract(ONE, gamma), add(ONE, gamma))];
    },
  },
  sh: {
    ...rowsOf('sh', ['uy', 'szy', 'sxy']),
    lateralModuli: ({ shearModulus }) => [scale(shearModulus, -1), ZERO],
    statics: ({ shearModulus }) => [shearModulus, ZERO, ZERO],
  },
};

const [left, right] = [matrix2(), matrix2()];

/**
 * J (JKJ + Z)⁻¹ (K − Z): the mirrored wave that comes back when a medium of halfspace stiffness K meets a support of
 * stiffness Z.
 */
export function reflection(out: Matrix2, stiffness: Matrix2, support: Matrix2): Matrix2 {
  inverse(left, sum(left, mirrored(left, stiffness), support));
  return mirrorRows(out, product(out, left, sum(right, stiffness, support, -1)));
}

/**
 * The entries of the response at k = 1 of a wave whose displacement is `amplitude` (a column for each load), travelling
 * down (`sense` 1) or up (−1).
 */
export function responseOf(
  wave: Wave,
  medium: Medium,
  stiffness: Matrix2,
  amplitude: Matrix2,
  sense: number,
): Complex[] {
  const { size, lateralModuli } = planeWaves[wave];
  const rows = (matrix: Matrix2, factors: readonly number[]): Complex[][] =>
    factors
      .slice(0, size)
      .map((factor, i) =>
        Array.from({ length: size }, (_, j) => scale([matrix[4 * i + 2 * j], matrix[4 * i + 2 * j + 1]], factor)),
      );
  const displacements = rows(amplitude, [1, sense]);
  // K u = −(σzx, σzz) under a downgoing wave.
  const tractions = rows(product(left, stiffness, amplitude), [-sense, -1]);
  const [onStrain, onTraction] = lateralModuli(medium);
  const lateral = displacements[0].map((u, j) => add(times(onStrain, u), times(onTraction, tractions[size - 1][j])));
  return [...displacements, ...tractions, lateral].flat();
}
