import { divide, scale, sqrt, type Complex } from '../numerics/complex.js';
import { dampingRatios, type Material } from './profile.js';

/** Zero damping means the limit β → 0⁺. This much keeps poles off the real axis, on their proper side. */
export const LEAST_DAMPING = 1e-8;

/** A material as the wave equation sees it, for the time factor exp(+iωt). */
export interface Medium {
  /** μ* = μ(1 + 2iβs), Pa. */
  readonly shearModulus: Complex;
  /** (λ + 2μ)* = (λ + 2μ)(1 + 2iβp), Pa. */
  readonly constrainedModulus: Complex;
  /** γ = μ* / (λ + 2μ)*. */
  readonly modulusRatio: Complex;
  /** kg/m³. */
  readonly density: number;
  /** The undamped shear wave velocity, m/s. */
  readonly cs: number;
  /** The smaller of the two damping ratios. */
  readonly damping: number;
}

export function mediumOf(material: Material): Medium {
  const { cs, cp, density } = material;
  const ratios = dampingRatios(material);
  const shear = Math.max(ratios.shear, LEAST_DAMPING);
  const dilatational = Math.max(ratios.dilatational, LEAST_DAMPING);
  const shearModulus = scale([1, 2 * shear], density * cs * cs);
  const constrainedModulus = scale([1, 2 * dilatational], density * cp * cp);
  const modulusRatio = divide(shearModulus, constrainedModulus);
  return { shearModulus, constrainedModulus, modulusRatio, density, cs, damping: Math.min(shear, dilatational) };
}

/** The complex wavenumbers ω/Cs* and ω/Cp*, in rad/m; their imaginary parts are negative. */
export function wavenumbers(medium: Medium, omega: number): { ks: Complex; kp: Complex } {
  const of = (modulus: Complex): Complex => scale(sqrt(divide([medium.density, 0], modulus)), omega);
  return { ks: of(medium.shearModulus), kp: of(medium.constrainedModulus) };
}
