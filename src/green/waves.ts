// What sets the wave types apart, as data. Code reads these records and does not branch on a wave's name.
import { mirroring, turning, type Orient } from './orientation.js';

/** In-plane (P-SV) or antiplane (SH) motion, under line loads. */
export type Wave = 'psv' | 'sh';

/** Those, or the motion under point loads. */
export type AnyWave = Wave | '3d';

export type Axis = 'x' | 'y' | 'z';

/** A translation along an axis, or a rotation about one: u = rotation × position. */
export interface RigidMotion {
  readonly name: string;
  readonly kind: 'translation' | 'rotation';
  readonly axis: Axis;
}

/** A field is one component under one load, and has the index component · loads + load. */
export interface WaveType {
  readonly name: AnyWave;
  /** Its name in a sentence. */
  readonly label: string;
  /** The coordinates of a point, and of a normal. */
  readonly coordinates: readonly Axis[];
  /** The directions of the unit loads, which are also those of the displacements. */
  readonly loads: readonly Axis[];
  /** Displacements, one for each load, then stresses. */
  readonly components: readonly string[];
  /** Doubles for one pair: `[component][load][re, im]`. */
  readonly pairLength: number;
  /** The doubles of one pair that hold displacements; the rest hold stresses. */
  readonly displacementLength: number;
  /** Of each field: 1 if it is even in the offset x, −1 if it is odd. */
  readonly parity: readonly number[];
  /** Where the fields start that a negative offset negates, in doubles. That orients a 2D pair; in 3D there are none. */
  readonly oddPlaces: Int32Array;
  /** Of each displacement field: the field that equals it when source and receiver change places. */
  readonly reciprocal: readonly number[];
  /** The traction along load i is Σⱼ component[traction[i][j]] · normal[j]. */
  readonly traction: readonly (readonly number[])[];
  readonly rigidMotions: readonly RigidMotion[];
  /** Whether its motion changes volume, and so has pressure waves beside shear waves. */
  readonly dilates: boolean;
  /** The plane waves whose response it is made of. */
  readonly planeWaves: readonly Wave[];
  /** The fields that are not zero at an offset along x, displacements first: all in 2D, and 15 of the 27 in 3D. */
  readonly radialFields: readonly number[];
  /** Doubles for the radial fields of one pair, and for the displacements among them. */
  readonly radialLength: number;
  readonly radialDisplacementLength: number;
  /** From the radial fields, in that order, to the pair at any horizontal offset. */
  readonly orient: Orient;
}

function waveType(
  name: AnyWave,
  label: string,
  coordinates: readonly Axis[],
  loads: readonly Axis[],
  stresses: readonly string[],
  rigidMotions: readonly RigidMotion[],
): WaveType {
  const components = [...loads.map((load) => `u${load}`), ...stresses];
  const fields = components.flatMap((component) => loads.map((load) => component + load));
  // The mirror x → −x negates a tensor's entry once for each index x.
  const [parity, parityInY] = ['x', 'y'].map((axis) =>
    fields.map((field) => (-1) ** [...field].filter((letter) => letter === axis).length),
  );
  const radialFields = parityInY.flatMap((sign, field) => (sign > 0 ? [field] : []));
  const turns = coordinates.includes('y');
  return {
    name,
    label,
    coordinates,
    loads,
    components,
    pairLength: 2 * fields.length,
    displacementLength: 2 * loads.length ** 2,
    parity,
    oddPlaces: Int32Array.from(parity.flatMap((sign, field) => (sign < 0 && !turns ? [2 * field] : []))),
    reciprocal: loads.flatMap((_, i) => loads.map((_, j) => j * loads.length + i)),
    traction: loads.map((i) =>
      coordinates.map((j) => components.findIndex((stress) => stress === `s${i}${j}` || stress === `s${j}${i}`)),
    ),
    rigidMotions,
    dilates: loads.some((load) => coordinates.includes(load)),
    planeWaves: name === '3d' ? ['psv', 'sh'] : [name],
    radialFields,
    radialLength: 2 * radialFields.length,
    radialDisplacementLength: 2 * radialFields.filter((field) => field < loads.length ** 2).length,
    orient: turns ? turning : mirroring(parity),
  };
}

const translation = (axis: Axis): RigidMotion => ({ name: `U${axis}`, kind: 'translation', axis });

const rotation = (axis: Axis): RigidMotion => ({ name: `r${axis}`, kind: 'rotation', axis });
const AXES: readonly Axis[] = ['x', 'y', 'z'];

export const waveTypes: Readonly<Record<AnyWave, WaveType>> = {
  psv: waveType(
    'psv',
    'P-SV',
    ['x', 'z'],
    ['x', 'z'],
    ['sxx', 'szz', 'szx'],
    [translation('x'), translation('z'), { name: 'θ', kind: 'rotation', axis: 'y' }],
  ),
  sh: waveType('sh', 'SH', ['x', 'z'], ['y'], ['sxy', 'szy'], [translation('y')]),
  '3d': waveType(
    '3d',
    '3D',
    AXES,
    AXES,
    ['sxx', 'syy', 'szz', 'sxy', 'szx', 'szy'],
    [...AXES.map(translation), ...AXES.map(rotation)],
  ),
};

export const ALL_WAVES = Object.keys(waveTypes) as readonly AnyWave[];

/** Whether a wave type has line loads, and points (x, z). */
export const isPlane = (wave: AnyWave): wave is Wave => waveTypes[wave].coordinates.length === 2;

/** The 2D wave types. */
export const WAVES: readonly Wave[] = ALL_WAVES.filter(isPlane);
