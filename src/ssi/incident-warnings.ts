// Two ways in which an incident wave is far larger or smaller than its amplitude suggests.
import { show, type WarningHandler } from '../support/errors.js';
import type { FreeField } from './free-field.js';
import { isSurfaceWave } from './incident-wave.js';

/** A larger change of amplitude between the origin and a place is reported. */
const FADING_WARNING = 0.03;
/** A control motion below this share of the wave is reported. A borehole under a layer with 5% damping stays above it. */
const SMALL_CONTROL = 0.1;

/** The frequencies at which a wave acts, Hz: each on its own, or with `powers` together as a record. */
export interface Band {
  readonly frequencies: readonly number[];
  readonly powers?: readonly number[];
}

/** A factor on the motion: its root mean square over a record, or else its value where it is furthest from 1. */
function overBand(
  { frequencies, powers }: Band,
  factorAt: (frequency: number) => number,
): [factor: number, where: string] {
  const factors = frequencies.map(factorAt);
  if (powers) {
    const weighted = powers.reduce((sum, power, i) => sum + (power && power * factors[i] ** 2), 0);
    return [Math.sqrt(weighted / powers.reduce((a, b) => a + b, 0)), 'over the record'];
  }
  const worst = factors.reduce(
    (best, factor, i) => (Math.abs(Math.log(factor)) > Math.abs(Math.log(factors[best])) ? i : best),
    0,
  );
  return [factors[worst], `at ${show(frequencies[worst])} Hz`];
}

/** In a damped halfspace an oblique wave fades as it travels, and grows without bound toward where it came from. */
function warnOfFading(field: FreeField, band: Band, xs: readonly number[], warn: WarningHandler): void {
  if (xs.length === 0) return;
  const { origin } = field.incident;
  const ends = [Math.min, Math.max].map((pick) => xs.reduce((a, b) => pick(a, b)));
  const [{ x, factor, where }] = ends
    .map((x) => {
      const [factor, where] = overBand(band, (f) => Math.exp(2 * Math.PI * f * field.slownessAt(f)[1] * (x - origin)));
      return { x, factor, where };
    })
    .sort((a, b) => Math.abs(Math.log(b.factor)) - Math.abs(Math.log(a.factor)));
  if (!(Math.abs(factor - 1) > FADING_WARNING)) return;
  const soil = isSurfaceWave(field.incident) ? 'soil' : 'halfspace';
  warn({
    name: 'AssumptionWarning',
    message: `The incident wave has its amplitude at its origin, x = ${show(origin)} m, and fades as it travels through the damped ${soil}: at x = ${show(x, 7)} m it is ${show(factor, 3)} times as large ${where}. Set its origin near the places that matter, or take the damping out of the ${soil}, if that is not meant.`,
  });
}

function warnOfSmallControl(field: FreeField, band: Band, warn: WarningHandler): void {
  const { type, angle, control } = field.incident;
  // An outcrop has no layers, and so is the same at every frequency.
  const isSteady = control === 'incident' || control === 'outcrop';
  const [factor, where] = isSteady
    ? [field.waveOverControl(0)]
    : overBand(band, (f) => Math.max(1, field.waveOverControl(f)));
  if (!(factor * SMALL_CONTROL > 1)) return;
  const remedy = isSurfaceWave(field.incident)
    ? 'Use a direction or a mode that moves the surface more.'
    : 'Use the control "incident", or one that is not near a node.';
  warn({
    name: 'AssumptionWarning',
    message: `The ${control} control motion, along ${field.controlAxis}, is a small part of the ${type} wave at ${show(angle)}°: the wave is ${show(factor, 3)} times as large${where ? ` ${where}` : ''}. Results are scaled up to match it, and hang on small changes of angle, frequency and damping. ${remedy}`,
  });
}

/** Warns of what a user should know of a wave that acts over `band` at places with the coordinates `xs`. */
export function warnOfIncidentWave(
  field: FreeField | undefined,
  band: Band,
  xs: readonly number[],
  warn: WarningHandler,
): void {
  if (!field) return;
  warnOfFading(field, band, xs, warn);
  warnOfSmallControl(field, band, warn);
}
