// What a boundary element code takes for granted of any provider, tried at a few points.
import { norm } from '../numerics/matrix.js';
import { gaussLegendre } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { describe, InputError, show } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import type { AnyWaveProvider, Coverage, GreensKernel, GreensProvider, Part } from './provider.js';
import { CheckedKernel } from './queries.js';
import { ALL_WAVES, isPlane, WAVES, waveTypes, type AnyWave, type Wave } from './waves.js';

export interface ProviderCheckOptions {
  /** Default: each of `coverage.waves`. */
  readonly wave?: AnyWave;
  /** Hz. Default: 3 and 20, or the nearest that it covers. */
  readonly frequencies?: readonly number[];
}

/** Below and above the first resonance of most sites, Hz. */
const FREQUENCIES = [3, 20];
/** A single pair may err by this many tolerances. */
const SLACK = 20;
/** A smaller mismatch is not reported whatever the tolerance, since no mesh would show it. */
const LEAST_BOUND = 1e-4;
/** Next to the source, against the size of the trial. */
const NEAR = 1e-4;
/** Evenly spaced, they integrate Kelvin's tractions on a circle exactly. */
const CIRCLE_POINTS = 16;
/** And so do this many circles of latitude on a sphere. */
const LATITUDES = 4;

/** Points on the unit circle in (x, z) or on the unit sphere, each with the length or area that it stands for. */
function unitSphere(dimension: number): { normal: number[]; weight: number }[] {
  const step = (2 * Math.PI) / CIRCLE_POINTS;
  const circle = range(CIRCLE_POINTS).map((i) => [Math.cos(step * i), Math.sin(step * i)]);
  if (dimension === 2) return circle.map((normal) => ({ normal, weight: step }));
  const { nodes, weights } = gaussLegendre(LATITUDES);
  return [...nodes].flatMap((z, i) =>
    circle.map((level) => ({ normal: [...level.map((n) => n * Math.sqrt(1 - z * z)), z], weight: step * weights[i] })),
  );
}

const isRange = (value: unknown): boolean => Array.isArray(value) && value.length === 2 && value[0] <= value[1];
const COVERAGE_RULES: Record<
  Exclude<keyof Coverage, 'pointLoads'>,
  [rule: string, holds: (value: never) => boolean]
> = {
  waves: [
    `a list from ${WAVES.join(', ')}`,
    (waves: Wave[]) => Array.isArray(waves) && waves.some((wave) => ALL_WAVES.includes(wave)),
  ],
  frequency: ['[lowest, highest] in Hz', isRange],
  depth: ['[top, bottom] in m', isRange],
  maxOffset: ['a distance in m, or Infinity', (offset: number) => offset >= 0],
  tolerance: ['a relative error, below 1', (error: number) => error >= 0 && error < 1],
  interfaces: [
    'a list of ascending depths',
    (depths: number[]) => Array.isArray(depths) && depths.every((z, i) => z > (depths[i - 1] ?? -Infinity)),
  ],
};

/** A fault that leaves no result worth having. */
class ProviderFault extends InputError {}

function refuse(fault: string): never {
  throw new ProviderFault(`The provider ${fault}. See "Your own provider" in docs/providers.md.`);
}

/** Throws unless an object has the members of a provider. */
export function requireProvider(provider: GreensProvider): void {
  if (!provider?.coverage)
    throw new InputError(
      'The soil must be a GreensProvider, such as directStiffness(profile) or an awaited loadRom(file).',
    );
  for (const method of ['at', 'wavelength'] as const)
    if (typeof provider[method] !== 'function') refuse(`has no method ${method}`);
  for (const [key, [rule, holds]] of Object.entries(COVERAGE_RULES)) {
    const value = provider.coverage[key as keyof Coverage];
    if (!holds(value as never)) refuse(`has ${describe(value)} as coverage.${key}, which must be ${rule}`);
  }
}

/** The covered frequency nearest to one, Hz. */
export const nearestFrequency = ({ frequency: [low, high] }: Coverage, wanted: number): number =>
  Math.min(high, Math.max(low, wanted));

/** One kernel, and a few points just under the depth `top`, in one layer. Each check gives its mismatch. */
class Trial {
  readonly kernel: GreensKernel<AnyWave>;
  private readonly width: number;
  private readonly height: number;
  private readonly sources: number[];
  private readonly receivers: number[];

  constructor(
    private readonly provider: AnyWaveProvider,
    readonly wave: AnyWave,
    readonly frequency: number,
    private readonly top: number,
  ) {
    const { depth, interfaces, maxOffset } = provider.coverage;
    this.kernel = provider.at(wave, frequency);
    if (typeof this.kernel?.matrix !== 'function')
      refuse('gives kernels with no method matrix. Return one from at, without a promise');
    if (this.kernel.wave !== wave)
      refuse(`gives a kernel whose wave is ${describe(this.kernel.wave)} when asked for ${wave}`);
    const wavelength = provider.wavelength(frequency, top, top);
    if (!(wavelength > 0))
      refuse(`gives the wavelength ${describe(wavelength)} at ${show(frequency)} Hz, which must be above 0 m`);
    // Within a quarter of a wavelength no field has faded.
    this.height = Math.min(wavelength / 4, depth[1] - top, ...interfaces.filter((z) => z > top).map((z) => z - top));
    this.width = Math.min(wavelength / 4, maxOffset / 2, this.height || Infinity);
    this.sources = [...this.point(0, 0.5), ...this.point(0.3, 0.2, -0.2)];
    this.receivers = [...this.point(1, 0.7, 0.4), ...this.point(-1, 0.7, 0.4), ...this.point(0.6, 0.4)];
  }

  private point(across: number, down: number, aside = 0): number[] {
    const place = { x: across * this.width, y: aside * this.width, z: this.top + down * this.height };
    return waveTypes[this.wave].coordinates.map((axis) => place[axis]);
  }

  fields(part: Part = 'total', sources = this.sources, receivers = this.receivers): Float64Array {
    const { pairLength, coordinates } = waveTypes[this.wave];
    const length = (pairLength * sources.length * receivers.length) / coordinates.length ** 2;
    const values = this.kernel.matrix(Float64Array.from(sources), Float64Array.from(receivers), {
      part,
      out: new Float64Array(length),
    });
    if (values?.length !== length)
      refuse(
        `returns ${values?.length ?? describe(values)} from matrix where ${length} values are due, ${pairLength} for each pair`,
      );
    if (!values.every(Number.isFinite))
      refuse(`gives a ${part} field that is not finite at ${show(this.frequency)} Hz`);
    return Float64Array.from(values);
  }

  /** The larger relative error of displacements and of stresses. */
  private mismatch(values: ArrayLike<number>, reference: ArrayLike<number>): number {
    const { pairLength, displacementLength } = waveTypes[this.wave];
    const errors = [true, false].map((kind) => {
      const own = range(reference.length).filter((i) => i % pairLength < displacementLength === kind);
      return norm(own.map((i) => values[i] - reference[i])) / norm(own.map((i) => reference[i])) || 0;
    });
    return Math.max(...errors);
  }

  /** A load can only feed power into the soil, so the displacement under it lags. */
  requireDissipation(): void {
    const { loads } = waveTypes[this.wave];
    const values = this.fields('total', this.point(0, 0.5), this.point(NEAR, 0.5));
    loads.forEach((load, i) => {
      const [re, im] = values.subarray(2 * i * (loads.length + 1));
      if (im <= Math.max(this.provider.coverage.tolerance, 1e-7) * Math.hypot(re, im)) return;
      refuse(
        `has negative damping: at ${show(this.frequency)} Hz the displacement next to a load along ${load} is ${show(re, 3)} + ${show(im, 3)}i. ` +
          (re > 0
            ? 'The time factor must be exp(+iωt), so take the complex conjugate of every field'
            : 'Unit loads act along the positive axes, so negate every field'),
      );
    });
  }

  parity(): number {
    const { pairLength, parity } = waveTypes[this.wave];
    const values = this.fields();
    const mirrored = values.subarray(pairLength, 2 * pairLength).map((value, i) => value * parity[i >> 1]);
    return this.mismatch(mirrored, values.subarray(0, pairLength));
  }

  /** The places are changed, and both moved along x. */
  reciprocity(): number {
    const { pairLength, reciprocal, coordinates } = waveTypes[this.wave];
    const moved = (points: number[]): number[] =>
      points.map((value, i) => (i % coordinates.length ? value : value + this.width / 2));
    const [forth, back] = [this.fields(), this.fields('total', moved(this.receivers), moved(this.sources))];
    const [sources, receivers] = [this.sources.length / coordinates.length, this.receivers.length / coordinates.length];
    const expected = forth.map((value, i) => {
      const [pair, field] = [Math.floor(i / pairLength), reciprocal[(i % pairLength) >> 1]];
      const swapped = (pair % receivers) * sources + Math.floor(pair / receivers);
      return field === undefined ? value : back[swapped * pairLength + 2 * field + (i & 1)];
    });
    return this.mismatch(expected, forth);
  }

  parts(): number {
    const [singular, remainder] = [this.fields('singular'), this.fields('remainder')];
    return this.mismatch(
      singular.map((value, i) => value + remainder[i]),
      this.fields(),
    );
  }

  /** The singular tractions on a small circle or sphere around the source carry its load. */
  jump(): number {
    const { pairLength, loads, traction } = waveTypes[this.wave];
    if (this.height === 0) return 0;
    const [source, radius] = [this.point(0, 0.5), NEAR * this.width];
    const sphere = unitSphere(source.length);
    const values = this.fields(
      'singular',
      source,
      sphere.flatMap(({ normal }) => normal.map((n, j) => source[j] + radius * n)),
    );
    const residuals = range(2 * loads.length ** 2).map((k) => {
      const [direction, rest] = [Math.floor(k / (2 * loads.length)), k % (2 * loads.length)];
      const forces = sphere.flatMap(({ normal, weight }, p) =>
        normal.map((n, j) => weight * n * values[p * pairLength + 2 * loads.length * traction[direction][j] + rest]),
      );
      return Number(rest === 2 * direction) + forces.reduce((a, b) => a + b) * radius ** (source.length - 1);
    });
    return Math.max(...residuals.map(Math.abs));
  }

  /** The tractions on the surface, against the stresses under it. */
  freeSurface(): number {
    const { loads, traction, displacementLength, pairLength } = waveTypes[this.wave];
    if (this.top !== this.provider.coverage.interfaces[0] || this.height === 0) return 0;
    const values = this.fields('total', this.point(0, 0.5), [...this.point(0.6, 0), ...this.point(0.6, 0.7)]);
    const level = traction.flatMap((row) => [
      ...values.subarray(2 * loads.length * row.at(-1)!).subarray(0, 2 * loads.length),
    ]);
    return norm(level) / norm(values, pairLength + displacementLength) || 0;
  }

  singularAt(frequency: number): number {
    if (frequency === this.frequency) return 0;
    const other = new Trial(this.provider, this.wave, frequency, this.top);
    return this.mismatch(other.fields('singular', this.sources, this.receivers), this.fields('singular'));
  }

  /** The remainder on the source and next to it, against the field further off. In 3D its stresses are only bounded. */
  continuity(): number {
    const [on, beside] = [0, NEAR ** 2].map((x) => this.fields('remainder', this.point(0, 0.5), this.point(x, 0.5)));
    const continuous = isPlane(this.wave) ? on.length : waveTypes[this.wave].displacementLength;
    const far = this.fields().subarray(0, on.length);
    return this.mismatch(
      far.map((value, i) => (i < continuous ? value + on[i] - beside[i] : value)),
      far,
    );
  }

  pair(): number {
    if (!isPlane(this.wave)) return 0;
    if (typeof this.kernel.pair !== 'function') refuse('gives kernels with no method pair');
    const [[xs, zs], [x, z]] = [this.sources, this.receivers];
    return this.mismatch(
      Array.from(this.kernel.pair(xs, zs, x, z)),
      this.fields().subarray(0, waveTypes[this.wave].pairLength),
    );
  }
}

type Rule = readonly [fault: string, mismatch: (trial: Trial, otherFrequency: number) => number];

/** Those that an analysis rests on. */
const RULES: readonly Rule[] = [
  ['has the wrong parity: its fields do not mirror in x as those of level ground do', (trial) => trial.parity()],
  [
    'breaks reciprocity: displacements change when source and receiver change places, or both move along x',
    (trial) => trial.reciprocity(),
  ],
  ['has parts that do not add up: singular + remainder must be the total', (trial) => trial.parts()],
  [
    'has the wrong jump at the source: the tractions of the singular part, with tension positive, must carry a unit load',
    (trial) => trial.jump(),
  ],
  ['has tractions on its first interface, which must be the free surface', (trial) => trial.freeSurface()],
  ['has a singular part that changes with frequency', (trial, other) => trial.singularAt(other)],
];
const FURTHER_RULES: readonly Rule[] = [
  ['has a remainder that is not continuous at the source', (trial) => trial.continuity()],
  ['gives other values from pair than from matrix', (trial) => trial.pair()],
];

function faultsOf(trial: Trial, { tolerance }: Coverage, other: number, rules: readonly Rule[]): string[] {
  return rules.flatMap(([fault, mismatchOf]) => {
    const mismatch = mismatchOf(trial, other);
    if (mismatch <= Math.max(LEAST_BOUND, SLACK * tolerance)) return [];
    return `The provider ${fault}. In ${trial.wave} at ${show(trial.frequency)} Hz it is off by ${show(100 * mismatch, 2)}%, against a tolerance of ${show(tolerance, 2)}.`;
  });
}

/** The top of each covered layer. */
function topsOf({ depth: [top, bottom], interfaces }: Coverage): number[] {
  const first = Number.isFinite(top) ? top : Math.min(interfaces[0] ?? 0, bottom - 1);
  return [first, ...interfaces.filter((z) => z > first && z < bottom)];
}

/**
 * Checks a provider of your own in each of its layers: its shape, the sign of its damping, parity in x, reciprocity,
 * parts that add up, the jump at the source and the free surface. Throws an `InputError` that names what is wrong.
 */
export function checkProvider(provider: GreensProvider, options: ProviderCheckOptions = {}): void {
  checkOptionNames('checkProvider', options, ['wave', 'frequencies']);
  requireProvider(provider);
  const { coverage } = provider;
  const { frequencies = FREQUENCIES.map((frequency) => nearestFrequency(coverage, frequency)) } = options;
  if (!Array.isArray(frequencies) || frequencies.length === 0 || !frequencies.every((frequency) => frequency > 0))
    throw new InputError(`frequencies must be a list of one or more values above 0 Hz, not ${describe(frequencies)}.`);
  for (const wave of options.wave ? [options.wave] : coverage.waves) {
    for (const frequency of new Set(frequencies)) {
      for (const top of topsOf(coverage)) {
        const trial = new Trial(provider, wave, frequency, top);
        trial.requireDissipation();
        const faults = faultsOf(trial, coverage, frequencies[0], [...RULES, ...FURTHER_RULES]);
        if (faults.length > 0) throw new InputError(faults.join(' '));
      }
    }
  }
}

/**
 * The cheap part of `checkProvider`, in the top layer at the highest of `frequencies`. It throws for a wrong shape or
 * time factor, and returns the other faults. A query that the provider refuses is left to the analysis.
 */
export function quickFaults(
  provider: GreensProvider,
  wave: AnyWave,
  frequencies: readonly number[] = FREQUENCIES,
): string[] {
  const { coverage } = provider;
  const covered = frequencies
    .filter((frequency) => frequency > 0)
    .map((frequency) => nearestFrequency(coverage, frequency))
    .sort((a, b) => a - b);
  const attempt = <Result>(work: () => Result): Result | undefined => {
    try {
      return work();
    } catch (error) {
      if (error instanceof ProviderFault) throw error;
    }
  };
  const trial = attempt(
    () => new Trial(provider, wave, covered.at(-1) ?? nearestFrequency(coverage, FREQUENCIES[0]), topsOf(coverage)[0]),
  );
  // A wrapper that hands on our own kernels has nothing to get wrong.
  if (!trial || trial.kernel.matrix === CheckedKernel.prototype.matrix) return [];
  attempt(() => trial.requireDissipation());
  return RULES.flatMap((rule) => attempt(() => faultsOf(trial, coverage, covered[0] ?? trial.frequency, [rule])) ?? []);
}
