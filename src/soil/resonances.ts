// The resonances of the soil column under vertically travelling waves. They are the cut-off frequencies of its modes.
import { add, divide, exp, modulus, scale, sqrt, subtract, times, type Complex } from '../numerics/complex.js';
import type { Layers } from './layers.js';

export type ColumnModulus = 'shearModulus' | 'constrainedModulus';

export interface Resonance {
  /** Hz. */
  readonly frequency: number;
  /** The half-width of its peak over its frequency: a damping ratio that includes radiation. */
  readonly width: number;
}

/** Starts of the search for each resonance that a uniform column of the same travel time has. */
const STARTS_PER_RESONANCE = 8;
const NEWTON_STEPS = 30;
/** Against the frequency: the step of the difference quotient, and the one at which a root counts as found. */
const SMALL_STEP = 1e-8;

/** What must arrive from below to move the surface by 1: the upgoing wave in the halfspace, or the motion of bedrock. */
function baseMotion(layers: Layers, kind: ColumnModulus, omega: Complex): Complex {
  // The displacement, and the traction over iω.
  let [u, traction]: Complex[] = [
    [1, 0],
    [0, 0],
  ];
  for (const layer of layers) {
    const impedance = sqrt(scale(layer[kind], layer.density));
    const [up, down] = [add, subtract].map((join) => scale(join(u, divide(traction, impedance)), 0.5));
    if (layer.bottom === Infinity) return up;
    const phase = exp(divide(times([0, layer.density * (layer.bottom - layer.top)], omega), impedance));
    const [upBelow, downBelow] = [times(up, phase), divide(down, phase)];
    [u, traction] = [add(upBelow, downBelow), times(impedance, subtract(upBelow, downBelow))];
  }
  return u;
}

/** The resonances in a range of frequencies, as the complex roots of that motion. Broad ones may be missed. */
export function columnResonances(
  layers: Layers,
  kind: ColumnModulus,
  [low, high]: readonly [number, number],
): Resonance[] {
  const time = layers.reduce(
    (sum, layer) =>
      layer.bottom < Infinity ? sum + (layer.bottom - layer.top) * Math.sqrt(layer.density / layer[kind][0]) : sum,
    0,
  );
  const starts = Math.ceil(STARTS_PER_RESONANCE * 2 * time * (high - low));
  const found: Resonance[] = [];
  for (let start = 0; start < starts; start++) {
    let omega: Complex = [2 * Math.PI * (low + ((start + 0.5) / starts) * (high - low)), 0];
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const nudge = SMALL_STEP * modulus(omega);
      const value = baseMotion(layers, kind, omega);
      const change = scale(divide(value, subtract(baseMotion(layers, kind, add(omega, [nudge, 0])), value)), nudge);
      omega = subtract(omega, change);
      if (!(modulus(change) < nudge)) continue;
      const frequency = omega[0] / (2 * Math.PI);
      const isNew = found.every((other) => Math.abs(other.frequency / frequency - 1) > 100 * SMALL_STEP);
      if (isNew && frequency >= low && frequency <= high)
        found.push({ frequency, width: Math.abs(omega[1] / omega[0]) });
      break;
    }
  }
  return found.sort((a, b) => a.frequency - b.frequency);
}
