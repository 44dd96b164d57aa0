// The plane waves of each wave type in one medium, for a batch of wavenumbers. layer-waves.ts derives the formulas.
import { planeWaves, type PlaneWave } from '../../green/plane-waves.js';
import type { Wave } from '../../green/waves.js';
import type { Batch, Matrices } from '../../numerics/batch.js';
import { add, divide, scale, subtract, times, type Complex } from '../../numerics/complex.js';
import type { Medium } from '../../soil/medium.js';

/** Writes the generator of the propagator, and the stiffness of a halfspace against a downgoing wave. */
type HalfspaceWriter = (medium: Medium, omega: number, generator: Matrices, stiffness: Matrices) => void;

export interface WaveEquations extends PlaneWave {
  readonly generatorEntries: number;
  halfspaceWriter(batch: Batch, k: Matrices): HalfspaceWriter;
}

const ONE: Complex = [1, 0];
const MINUS_ONE: Complex = [-1, 0];

/** −ω²ρ/modulus. */
const negatedSquare = (medium: Medium, modulus: Complex, omega: number): Complex =>
  divide([-omega * omega * medium.density, 0], modulus);

function antiplaneWriter(batch: Batch, k: Matrices): HalfspaceWriter {
  return (medium, omega, nu, stiffness) => {
    batch.affine(nu, batch.product(nu, k, k), ONE, negatedSquare(medium, medium.shearModulus, omega));
    batch.affine(stiffness, batch.sqrt(nu, nu), medium.shearModulus);
  };
}

function inPlaneWriter(batch: Batch, k: Matrices): HalfspaceWriter {
  const [k2, nuP, both, top, low, other] = Array.from({ length: 6 }, () => batch.allocate());
  return (medium, omega, generator, stiffness) => {
    const { shearModulus: mu, modulusRatio: gamma } = medium;
    const minusKs2 = negatedSquare(medium, mu, omega);
    const minusKp2 = times(minusKs2, gamma);
    const nuS = generator.part(0);
    batch.product(k2, k, k);
    batch.sqrt(nuS, batch.affine(nuS, k2, ONE, minusKs2));
    batch.sqrt(nuP, batch.affine(nuP, k2, ONE, minusKp2));
    batch.product(both, nuP, nuS);
    // r = ks² / (k² − νpνs) = (k² + νpνs) / (k²(1 + γ) − kp²): whichever does not cancel.
    batch.replaceWhere(batch.affine(top, k2, [0, 0], scale(minusKs2, -1)), both, batch.sum(other, k2, both));
    batch.replaceWhere(batch.sum(low, k2, both, -1), both, batch.affine(other, k2, add(ONE, gamma), minusKp2));
    const r = batch.product(top, top, batch.inverse(low, low));
    // w = (1 − γ) / (νp + νs), so that νp − νs = ks² w.
    const w = batch.affine(low, batch.inverse(low, batch.sum(low, nuP, nuS)), subtract(ONE, gamma));
    batch.affine(generator.part(1), w, scale(minusKs2, -1));
    // N = w r [k², −kνs; kνp, −νpνs].
    const wr = batch.product(low, w, r);
    batch.product(generator.part(2), k2, wr);
    batch.product(generator.part(4), nuP, batch.product(other, k, wr));
    batch.product(generator.part(3), nuS, batch.affine(other, other, MINUS_ONE));
    batch.product(generator.part(5), both, batch.affine(other, wr, MINUS_ONE));
    // K = μ [r νp, k(2 − r); k(2 − r), r νs].
    const muR = batch.affine(top, r, mu);
    batch.product(stiffness.part(0), nuP, muR);
    batch.product(stiffness.part(3), nuS, muR);
    batch.product(stiffness.part(1), k, batch.affine(other, muR, MINUS_ONE, scale(mu, 2)));
    batch.copy(stiffness.part(2), stiffness.part(1));
  };
}

export const waveEquations: Readonly<Record<Wave, WaveEquations>> = {
  psv: { ...planeWaves.psv, generatorEntries: 6, halfspaceWriter: inPlaneWriter },
  sh: { ...planeWaves.sh, generatorEntries: 1, halfspaceWriter: antiplaneWriter },
};
