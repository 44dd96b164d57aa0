// The peak response of damped oscillators to an acceleration of their base: ü + 2ζωu̇ + ω²u = −a(t).
import { range } from '../numerics/sequences.js';
import { requireBetween, requirePositive, requireSamples } from '../support/checks.js';
import { describe, InputError, show } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';

export interface ResponseSpectrumOptions {
  /** s. Default: 24 in a decade, from 2 to 2000 time steps but not above 10 s. */
  readonly periods?: ArrayLike<number>;
  /** The ratio ζ, from 0 to 0.9. Default 0.05. */
  readonly damping?: number;
}

export interface ResponseSpectrum {
  /** s. */
  readonly periods: number[];
  /** The peak displacement relative to the base, m; then ω times it, m/s; then ω² times it, m/s². */
  readonly displacement: number[];
  readonly pseudoVelocity: number[];
  readonly pseudoAcceleration: number[];
}

export const USUAL_DAMPING = 0.05;
const PERIODS_PER_DECADE = 24;
/** A peak between two steps is then missed by 0.12% at most. */
const STEPS_PER_PERIOD = 64;

export function usualPeriods(timeStep: number): number[] {
  const longest = Math.max(Math.min(10, 2000 * timeStep), 20 * timeStep);
  const first = Math.ceil(PERIODS_PER_DECADE * Math.log10(2 * timeStep));
  const last = Math.floor(PERIODS_PER_DECADE * Math.log10(longest));
  return range(last - first + 1).map((i) => Number(show(10 ** ((first + i) / PERIODS_PER_DECADE), 3)));
}

/** Exact for an acceleration that is linear between samples: over a step, u = p + q t + a free vibration. */
function peakDisplacement(acceleration: ArrayLike<number>, timeStep: number, period: number, damping: number): number {
  const omega = (2 * Math.PI) / period;
  const [decay, damped] = [damping * omega, omega * Math.sqrt(1 - damping ** 2)];
  // An oscillator that is quicker than a step follows its base, whose peaks are at the samples.
  const parts = Math.ceil(STEPS_PER_PERIOD * Math.min(1, timeStep / period));
  const step = timeStep / parts;
  const fade = Math.exp(-decay * step);
  const [cos, sin] = [fade * Math.cos(damped * step), (fade * Math.sin(damped * step)) / damped];
  const [uu, uv, vu, vv] = [cos + decay * sin, sin, -omega * omega * sin, cos - decay * sin];
  const compliance = 1 / omega ** 2;
  let [u, v, peak] = [0, 0, 0];
  for (let i = 1; i < acceleration.length; i++) {
    const q = ((acceleration[i - 1] - acceleration[i]) / timeStep) * compliance;
    let p = -(acceleration[i - 1] + 2 * decay * q) * compliance;
    for (let part = 0; part < parts; part++) {
      const freeU = u - p;
      const freeV = v - q;
      p += q * step;
      u = p + uu * freeU + uv * freeV;
      v = q + vu * freeU + vv * freeV;
      peak = Math.max(peak, Math.abs(u));
    }
  }
  // The first turning point of the free vibration after the record.
  const angle = (Math.atan2(damped * v, omega * omega * u + decay * v) + Math.PI) % Math.PI;
  const after =
    Math.exp((-decay * angle) / damped) * (u * Math.cos(angle) + ((v + decay * u) / damped) * Math.sin(angle));
  return Math.max(peak, Math.abs(after));
}

/** The response spectrum of a record, or of any history of acceleration, in m/s². */
export function responseSpectrum(
  record: { readonly timeStep: number; readonly acceleration: ArrayLike<number> },
  options: ResponseSpectrumOptions = {},
): ResponseSpectrum {
  checkOptionNames('responseSpectrum', options, ['periods', 'damping']);
  const timeStep = requirePositive("The record's timeStep", record?.timeStep);
  const acceleration = requireSamples("The record's acceleration", record.acceleration);
  const damping = requireBetween('The damping ratio (0.05 for 5%)', options.damping ?? USUAL_DAMPING, 0, 0.9);
  const given = options.periods ?? usualPeriods(timeStep);
  if (typeof given !== 'object' || !(given.length > 0))
    throw new InputError(`periods must be a list of one or more values in s, not ${describe(given)}.`);
  const periods = Array.from(given, (period) => requirePositive('A period', period));
  const displacement = periods.map((period) => peakDisplacement(acceleration, timeStep, period, damping));
  const pseudo = (order: number): number[] => displacement.map((u, i) => u * ((2 * Math.PI) / periods[i]) ** order);
  return { periods, displacement, pseudoVelocity: pseudo(1), pseudoAcceleration: pseudo(2) };
}
