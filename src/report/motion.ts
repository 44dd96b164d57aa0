// Displacement, velocity and acceleration, and their levels.
import { times, type Complex } from '../numerics/complex.js';

export const MOTIONS = ['displacement', 'velocity', 'acceleration'] as const;
export type Motion = (typeof MOTIONS)[number];

/** How often each differentiates a displacement, what that adds to a unit, and the usual reference of its level. */
export const motionKinds = {
  displacement: { order: 0, perTime: '', reference: 1e-12 },
  velocity: { order: 1, perTime: '/s', reference: 1e-9 },
  acceleration: { order: 2, perTime: '/s²', reference: 1e-6 },
} as const;

/** (iω)^order · value. */
export const derivative = (value: Complex, frequency: number, order: number): Complex =>
  order === 0 ? value : derivative(times(value, [0, 2 * Math.PI * frequency]), frequency, order - 1);

/** 20 log₁₀(value / reference). */
export const decibels = (value: number, reference: number): number => 20 * Math.log10(value / reference);
