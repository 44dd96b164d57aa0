// The exact stiffness of layers at a complex wavenumber k, for fields ux = U(z) exp(−ikx) and uz = i W(z) exp(−ikx).
// Over (U, W) it is symmetric, and real in lossless soil. SH has uy = U = Φ, and a W that a unit spring holds.
// With the potentials Φ and Ψ, for which Φ″ = a²Φ and Ψ″ = b²Ψ: U = kΦ − Ψ′ and W = Φ′ − kΨ.
import { add, divide, exp, modulus, scale, sqrt, subtract, times, type Complex } from '../numerics/complex.js';
import { wavenumbers, type Medium } from '../soil/medium.js';

export type Pair = readonly [Complex, Complex];
/** A 2 × 2 matrix by rows. */
export type Block = readonly [Complex, Complex, Complex, Complex];

const [ZERO, ONE]: Complex[] = [[0, 0], [1, 0]]; // prettier-ignore
const mapped = (f: (i: number) => Complex): Block => [f(0), f(1), f(2), f(3)];
const square = (value: Complex): Complex => times(value, value);

export const sum = (a: Block, b: Block, factor = 1): Block => mapped((i) => add(a[i], scale(b[i], factor)));
export const product = (a: Block, b: Block): Block =>
  mapped((i) => add(times(a[i & 2], b[i & 1]), times(a[(i & 2) + 1], b[2 + (i & 1)])));
export const transposed = (a: Block): Block => [a[0], a[2], a[1], a[3]];
export const determinant = (a: Block): Complex => subtract(times(a[0], a[3]), times(a[1], a[2]));
export const applied = (a: Block, [u, w]: Pair): Pair => [
  add(times(a[0], u), times(a[1], w)),
  add(times(a[2], u), times(a[3], w)),
];
const multiple = (a: Block, factor: Complex): Block => mapped((i) => times(a[i], factor));
export const inverse = (a: Block): Block =>
  multiple([a[3], scale(a[1], -1), scale(a[2], -1), a[0]], divide(ONE, determinant(a)));

/** One material at one frequency and wavenumber. */
export interface Waves {
  readonly inPlane: boolean;
  readonly medium: Medium;
  readonly k: Complex;
  /** ks² and kp². */
  readonly shear: Complex;
  readonly pressure: Complex;
  /** The rates at which P and S waves decay with depth: a² = k² − kp², b² = k² − ks². In SH both are the latter. */
  readonly a: Complex;
  readonly b: Complex;
}

export function wavesOf(inPlane: boolean, medium: Medium, omega: number, k: Complex): Waves {
  const { ks, kp } = wavenumbers(medium, omega);
  const [shear, pressure] = [square(ks), square(kp)];
  const [a, b] = [sqrt(subtract(square(k), pressure)), sqrt(subtract(square(k), shear))];
  return { inPlane, medium, k, shear, pressure, a: inPlane ? a : b, b };
}

/** cosh(rz) / cosh(rd) and sinh(rz) / (r cosh(rd)), for |z| ≤ d. */
function hyperbolic(rate: Complex, z: number, half: number): Pair {
  const [up, down] = [exp(scale(rate, z - half)), exp(scale(rate, -z - half))];
  const denominator = add(ONE, exp(scale(rate, -2 * half)));
  // The series of 2 exp(−rd) sinh(rz) / r, where the difference would cancel.
  const difference =
    modulus(rate) * half < 1e-3
      ? times(scale(exp(scale(rate, -half)), 2 * z), add(ONE, scale(square(rate), (z * z) / 6)))
      : divide(subtract(up, down), rate);
  return [divide(add(up, down), denominator), divide(difference, denominator)];
}

/** Φ, Φ′, Ψ, Ψ′ of two fields, one of P waves and one of S waves. */
type Potentials = Block;

/** The fields that are symmetric about the layer's middle, then those that are antisymmetric, at z from it. */
function potentialsIn({ a, b }: Waves, z: number, half: number): Potentials[] {
  const [[coshA, sinhA], [coshB, sinhB]] = [hyperbolic(a, z, half), hyperbolic(b, z, half)];
  return [
    [coshA, times(square(a), sinhA), sinhB, coshB],
    [sinhA, coshA, coshB, times(square(b), sinhB)],
  ];
}

function potentialsBelow({ a, b }: Waves, z: number): Potentials {
  const [p, s] = [exp(scale(a, -z)), exp(scale(b, -z))];
  return [p, scale(times(a, p), -1), s, scale(times(b, s), -1)];
}

/** The rows U and W, with a column for each of the two fields. */
function motionOf({ inPlane, k }: Waves, [phi, dPhi, psi, dPsi]: Potentials): Block {
  return inPlane ? [times(k, phi), scale(dPsi, -1), dPhi, scale(times(k, psi), -1)] : [phi, ZERO, ZERO, ONE];
}

/** The rows σzx and σzz / i, or σzy and the spring's force on a face that looks down (1) or up (−1). */
function tractionOf({ inPlane, medium, k, b }: Waves, [phi, dPhi, psi, dPsi]: Potentials, face = 1): Block {
  const mu = medium.shearModulus;
  if (!inPlane) return [times(mu, dPhi), ZERO, ZERO, [face, 0]];
  const g = add(square(k), square(b));
  return multiple([scale(times(k, dPhi), 2), scale(times(g, psi), -1), times(g, phi), scale(times(k, dPsi), -2)], mu);
}

const stiffnessOf = (waves: Waves, potentials: Potentials, face: number): Block =>
  multiple(product(tractionOf(waves, potentials, face), inverse(motionOf(waves, potentials))), [face, 0]);

export const halfspaceStiffness = (waves: Waves): Block => stiffnessOf(waves, potentialsBelow(waves, 0), -1);

/** The forces on the top by its own motion, on the bottom by its own, and on the bottom by that of the top. */
export function layerStiffness(waves: Waves, thickness: number): { top: Block; bottom: Block; across: Block } {
  const [even, odd] = potentialsIn(waves, thickness / 2, thickness / 2).map((one) => stiffnessOf(waves, one, 1));
  const [bottom, across] = [1, -1].map((sign) => multiple(sum(even, odd, sign), [0.5, 0]));
  return {
    top: [bottom[0], scale(bottom[1], -1), scale(bottom[2], -1), bottom[3]],
    bottom,
    across: [across[0], scale(across[1], -1), across[2], scale(across[3], -1)],
  };
}

/** The wave type's displacements and stresses, of the fields `at` a depth that move a `face` by `motion`. */
function componentsOf(waves: Waves, face: Potentials, motion: Pair, at: Potentials): Complex[] {
  const { inPlane, k, pressure, medium } = waves;
  const amplitudes = applied(inverse(motionOf(waves, face)), motion);
  const [[u, w], [shear, normal]] = [motionOf(waves, at), tractionOf(waves, at)].map((of) => applied(of, amplitudes));
  const stretch = times(medium.shearModulus, times(k, u));
  if (!inPlane) return [u, times([0, -1], stretch), shear];
  const lambda = subtract(medium.constrainedModulus, scale(medium.shearModulus, 2));
  const along = add(times(times(lambda, pressure), times(at[0], amplitudes[0])), scale(stretch, 2));
  return [u, times([0, 1], w), times([0, -1], along), times([0, 1], normal), shear];
}

export const fieldInHalfspace = (waves: Waves, top: Pair, depth: number): Complex[] =>
  componentsOf(waves, potentialsBelow(waves, 0), top, potentialsBelow(waves, depth));

/** At `depth` under the top of a layer whose faces move by `top` and `bottom`. */
export function fieldInLayer(waves: Waves, thickness: number, top: Pair, bottom: Pair, depth: number): Complex[] {
  const half = thickness / 2;
  const [faces, inside] = [potentialsIn(waves, half, half), potentialsIn(waves, depth - half, half)];
  const [even, odd] = [1, -1].map((sign, i) => {
    const part = (d: number, mirror: number): Complex => scale(add(bottom[d], scale(top[d], sign * mirror)), 0.5);
    return componentsOf(waves, faces[i], [part(0, 1), part(1, -1)], inside[i]);
  });
  return even.map((value, c) => add(value, odd[c]));
}
