// What stands in the soil and what shakes it, as a user describes them.
import type { Point } from '../bem/segment.js';
import type { Shape } from '../bem/shapes.js';
import { isShape3d } from '../bem/surface/shapes.js';
import { showPoint } from '../bem/surface/vectors.js';
import { waveTypes, type Wave, type WaveType } from '../green/waves.js';
import type { Complex } from '../numerics/complex.js';
import type { Material } from '../soil/profile.js';
import { requireCoordinates, requireFinite, requireKeys, requireOneOf } from '../support/checks.js';
import { describe, InputError } from '../support/errors.js';
import type { IncidentWave } from './free-field.js';
import type { Superstructure } from './structure.js';

/** A real amplitude, or `[re, im]`. */
export type Amplitude = number | Complex;
/** `smooth` contact carries no shear traction. */
export type Contact = 'welded' | 'smooth';

/** A rigid body in contact with the soil. Everything is per metre of length. */
export interface Foundation extends Superstructure {
  readonly shape: Shape | readonly Shape[];
  /** Default: that of its first shape. */
  readonly name?: string;
  /** For all its shapes, or for some by name. Default `welded`. */
  readonly contact?: Contact | Readonly<Record<string, Contact>>;
  /** The point to which its motion and forces refer. Default `[0, 0]`. */
  readonly reference?: Point;
  /** `[Fx, Fz, M]` in N/m and N·m/m, or `[Fy]` in SH. */
  readonly force?: readonly Amplitude[];
}

/** The wall of a cavity, tunnel, trench or canyon, or a loaded stretch of the surface or of a solid's face. By default it is free. */
export interface Boundary {
  readonly shape: Shape | readonly Shape[];
  /** Pushing on the soil, Pa. */
  readonly pressure?: Amplitude;
  /** On the soil, `[tx, tz]` or `[ty]`, Pa. */
  readonly traction?: readonly Amplitude[];
  /** `[ux, uz]` or `[uy]`, m, in place of any traction. */
  readonly displacement?: readonly Amplitude[];
}

/** An elastic body or a void. It is welded to whatever it touches, and replaces earlier solids where they overlap. */
export interface Solid {
  /** A closed shape, or several that close together. */
  readonly shape: Shape | readonly Shape[];
  readonly material: Material | 'void';
  /** Default: that of its first shape. */
  readonly name?: string;
}

/** A straight line across a lining, wall or slab, on which its section forces are wanted. */
export interface Cut {
  readonly from: Point;
  readonly to: Point;
  readonly name?: string;
}

/** A line load on or in the soil or a solid. */
export interface LineLoad {
  readonly point: Point;
  /** `[Fx, Fz]` or `[Fy]`, N/m. */
  readonly force: readonly Amplitude[];
}

/** All forces, tractions and waves act together, at the frequency of the analysis. */
export interface Problem {
  readonly foundations?: readonly Foundation[];
  readonly boundaries?: readonly Boundary[];
  readonly solids?: readonly Solid[];
  readonly cuts?: readonly Cut[];
  readonly incident?: IncidentWave;
  readonly loads?: readonly LineLoad[];
  /** Where to report the motion of the soil and the solids: a list of `[x, z]`, or flat as x₀, z₀, x₁, z₁, …. */
  readonly points?: readonly Point[] | ArrayLike<number>;
}

/** One shape and the condition on it. */
export type Part = { readonly shape: Shape } & (
  | { readonly foundation: number; readonly contact: Contact }
  | { readonly boundary: number; readonly displacement: Complex[] }
  | { readonly boundary: number; readonly traction: Complex[]; readonly pressure: Complex }
);

/** How messages name an entry of a list: by its place, and by its name if that says more. */
export const ownerOf = (kind: string, index: number, name: string | undefined): string => {
  const plain = `${kind} ${index + 1}`;
  return name === undefined || [plain, kind].some((text) => text.toLowerCase() === name)
    ? plain
    : `${plain} (${describe(name)})`;
};

export function listOf<Item>(name: string, value: readonly Item[] | undefined): readonly Item[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw new InputError(`${name} must be a list, not ${describe(value)}.`);
}

function amplitudeOf(name: string, value: unknown): Complex {
  if (!Array.isArray(value) || value.length !== 2) return [requireFinite(name, value), 0];
  return [requireFinite(`${name}: the real part`, value[0]), requireFinite(`${name}: the imaginary part`, value[1])];
}

/** One amplitude for each of `directions`; zeros if none are given. */
export function vectorOf(name: string, value: unknown, directions: readonly string[]): Complex[] {
  if (value === undefined) return directions.map(() => [0, 0]);
  if (Array.isArray(value) && value.length === directions.length)
    return directions.map((direction, i) => amplitudeOf(`${name} along ${direction}`, value[i]));
  const given = Array.isArray(value) ? `a list of ${value.length}` : describe(value);
  throw new InputError(`${name} must be a list over [${directions.join(', ')}] for this wave type, not ${given}.`);
}

/** Points with the coordinates of a wave type, from a list of them or a flat one. */
export function pointsIn<P extends readonly number[]>(
  { coordinates: axes }: Pick<WaveType, 'coordinates'>,
  given: readonly (readonly number[])[] | ArrayLike<number> = [],
): P[] {
  if (typeof given !== 'object' || typeof given?.length !== 'number')
    throw new InputError(`points must be a list of [${axes.join(', ')}], not ${describe(given)}.`);
  const isFlat = typeof given[0] === 'number';
  return Array.from({ length: isFlat ? Math.ceil(given.length / axes.length) : given.length }, (_, i) =>
    requireCoordinates<P>(`Point ${i + 1}`, isFlat ? axes.map((_, c) => given[axes.length * i + c]) : given[i], axes),
  );
}

export const pointsOf = (given?: Problem['points']): Point[] => pointsIn<Point>(waveTypes.psv, given);

/** Whether a wave moves the soil against a boundary. SH only slides along it. */
export const movesAlongNormals = ({ coordinates, loads }: WaveType): boolean =>
  coordinates.every((axis) => loads.includes(axis));

export function shapesOf(owner: string, { shape }: Foundation | Boundary | Solid): Shape[] {
  const shapes = [shape].flat();
  if (shapes.length > 0 && shapes.every((one) => Array.isArray(one?.segments))) return shapes;
  if (shapes.some(isShape3d))
    throw new InputError(
      `${owner} has a 3D shape, where a 2D one is expected: a strip, a polygon, an arc or a line mesh. Only foundations may be 3D, all of them together, with the wave type 3d.`,
    );
  throw new InputError(`${owner} needs a shape, or a list of them, as stripFoundation, polygon and arc give.`);
}

export const PROBLEM_KEYS = ['foundations', 'boundaries', 'solids', 'cuts', 'incident', 'loads', 'points'];
export const FOUNDATION_KEYS = [
  'shape',
  'name',
  'contact',
  'reference',
  'force',
  'mass',
  'inertia',
  'centreOfMass',
  'building',
];

/** The contact along each of a foundation's shapes. */
export function contactsOf(
  owner: string,
  { contact = 'welded' }: Pick<Foundation, 'contact'>,
  shapes: readonly { name: string }[],
): Contact[] {
  if (typeof contact !== 'string') requireKeys(`${owner}: contact`, contact, [...new Set(shapes.map((s) => s.name))]);
  return shapes.map(({ name }) =>
    requireOneOf<Contact>(`${owner}: contact`, typeof contact === 'string' ? contact : (contact[name] ?? 'welded'), [
      'welded',
      'smooth',
    ]),
  );
}

function foundationParts(given: Foundation, foundation: number, wave: Wave): Part[] {
  const owner = `Foundation ${foundation + 1}`;
  requireKeys(owner, given, FOUNDATION_KEYS);
  const shapes = shapesOf(owner, given);
  const parts = contactsOf(owner, given, shapes).map((contact, i) => ({ shape: shapes[i], foundation, contact }));
  if (!movesAlongNormals(waveTypes[wave]) && parts.every(({ contact }) => contact === 'smooth'))
    throw new InputError(`${owner} is smooth all over, so the soil cannot hold it in SH. Weld a part of it.`);
  return parts;
}

function boundaryParts(given: Boundary, index: number, wave: Wave): Part[] {
  const owner = `Boundary ${index + 1}`;
  requireKeys(owner, given, ['shape', 'pressure', 'traction', 'displacement']);
  const { pressure, traction, displacement } = given;
  if (displacement !== undefined && (pressure ?? traction) !== undefined)
    throw new InputError(`${owner} has both a displacement and a load. Give one or the other.`);
  if (!movesAlongNormals(waveTypes[wave]) && pressure !== undefined)
    throw new InputError(`${owner} has a pressure, which acts in the plane. Use the wave type psv, or a traction.`);
  const vector = (name: string, value: unknown): Complex[] =>
    vectorOf(`${owner}: ${name}`, value, waveTypes[wave].loads);
  const condition =
    displacement === undefined
      ? { traction: vector('traction', traction), pressure: amplitudeOf(`${owner}: pressure`, pressure ?? 0) }
      : { displacement: vector('displacement', displacement) };
  return shapesOf(owner, given).map((shape) => ({ shape, boundary: index, ...condition }));
}

/** Every shape of a problem, checked, with its condition. */
export function partsOf(problem: Problem, wave: Wave): Part[] {
  requireKeys('The problem', problem, PROBLEM_KEYS);
  return [
    ...listOf('foundations', problem.foundations).flatMap((given, i) => foundationParts(given, i, wave)),
    ...listOf('boundaries', problem.boundaries).flatMap((given, i) => boundaryParts(given, i, wave)),
  ];
}

/** The line loads of a section, or the point loads of a 3D problem. */
export function loadsOf<P extends readonly number[]>(
  { loads }: { readonly loads?: readonly { point: P; force: readonly Amplitude[] }[] },
  waveType: WaveType,
): { point: P; force: Complex[]; label: string }[] {
  return listOf('loads', loads).map((load, i) => {
    requireKeys(`Load ${i + 1}`, load, ['point', 'force']);
    const point = requireCoordinates<P>(`Load ${i + 1}: point`, load.point, waveType.coordinates);
    const force = vectorOf(`Load ${i + 1}: force`, load.force ?? null, waveType.loads);
    return { point, force, label: `Load ${i + 1}, at ${showPoint(point)},` };
  });
}

export const lineLoadsOf = (problem: Problem, wave: Wave): ReturnType<typeof loadsOf<Point>> =>
  loadsOf(problem, waveTypes[wave]);
