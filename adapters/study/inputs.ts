// From a study and the files that it names to the arguments of the solver.
import type { Point } from '../../src/bem/segment.js';
import { arc, polygon, stripFoundation, type Shape } from '../../src/bem/shapes.js';
import {
  boxFoundation,
  cylinderFoundation,
  isShape3d,
  prismFoundation,
  type Shape3d,
} from '../../src/bem/surface/shapes.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import { waveTypes, type AnyWave } from '../../src/green/waves.js';
import type { FlexibleInterface } from '../../src/ssi/flexible.js';
import { pointsIn, type Problem } from '../../src/ssi/problem.js';
import type { Problem3d } from '../../src/ssi/problem-3d.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { chooseGroups, readAnyShapes, readSolidShapes } from '../formats/gmsh-shapes.js';
import { isSpatialMesh } from '../formats/gmsh.js';
import { readGmsh, readPoints } from '../formats/index.js';
import { fromFile, type Reader } from './reader.js';
import type { StudyShape } from './schema.js';
import type { Study } from './study.js';
import { valuesOf } from './values.js';

export type PlaneProblem = Problem & { points: Point[] };
export type StudyProblem =
  PlaneProblem | (Problem3d & { points: Point3d[]; boundaries?: never; solids?: never; cuts?: never });
type Owner = { readonly name?: string; readonly shape: StudyShape | readonly StudyShape[] };

const SHAPES = {
  strip: stripFoundation,
  arc,
  box: boxFoundation,
  cylinder: cylinderFoundation,
  prism: prismFoundation,
};

type MeshReader = (bytes: Uint8Array, groups?: readonly string[]) => (Shape | Shape3d)[];

async function shapesOf(
  shape: StudyShape,
  reader: Reader,
  fallback: string,
  readMesh: MeshReader,
): Promise<(Shape | Shape3d)[]> {
  if (shape.type === 'gmsh') return fromFile(reader, shape.file, (bytes) => readMesh(bytes, shape.groups));
  const name = shape.name ?? fallback;
  if (shape.type === 'polygon') return [polygon(shape.points, { name, closed: shape.closed })];
  const { type, ...options } = { ...shape, name };
  // The schema has matched the options to the type.
  return [SHAPES[type](options as never)];
}

async function withShapes(
  kind: string,
  owners: readonly Owner[] = [],
  reader: Reader,
  is3d?: boolean,
): Promise<{ shape: (Shape | Shape3d)[] }[]> {
  const readMesh: MeshReader = (bytes, groups) =>
    kind === 'solid' && !(is3d ?? isSpatialMesh(bytes, groups))
      ? readSolidShapes(bytes, groups)
      : readAnyShapes(bytes, groups, is3d);
  const made = [];
  for (const [i, owner] of owners.entries()) {
    const label = owner.name ?? (owners.length > 1 ? `${kind} ${i + 1}` : kind);
    const shape: (Shape | Shape3d)[] = [];
    for (const one of [owner.shape].flat() as StudyShape[])
      shape.push(...(await shapesOf(one, reader, label, readMesh)));
    made.push({ ...owner, shape });
  }
  return made;
}

/** Whether a study is 3D, if its wave type, its shapes or else its points tell. A file may yet do so. */
function isSpatialStudy({ wave, foundations = [], loads = [], points, incident }: Study): boolean | undefined {
  if (wave) return wave === '3d';
  const [drawn] = foundations
    .flatMap(({ shape }) => [shape].flat() as StudyShape[])
    .filter(({ type }) => type !== 'gmsh');
  if (drawn) return ['box', 'cylinder', 'prism'].includes(drawn.type);
  const point = loads[0]?.point ?? (Array.isArray(points) ? points[0] : foundations[0]?.reference);
  if (point) return point.length === 3;
  return (typeof points === 'object' && 'y' in points) || incident?.azimuth !== undefined || undefined;
}

/** A grid runs along x first, then along y. */
async function studyPoints(
  { points, incident, foundations = [] }: Study,
  reader: Reader,
  wave: AnyWave,
): Promise<(readonly number[])[]> {
  const is3d = wave === '3d';
  if (points === undefined) {
    if (!incident || foundations.length > 0) return [];
    const [origin, turn] = [incident.origin ?? 0, ((incident.azimuth ?? 0) * Math.PI) / 180];
    return [is3d ? [origin * Math.cos(turn), origin * Math.sin(turn), 0] : [origin, 0]];
  }
  if (typeof points === 'string') {
    const options = { onWarning: reader.onWarning, dimension: is3d ? 3 : 2 } as const;
    return pointsIn(waveTypes[wave], await fromFile(reader, points, (bytes) => readPoints(bytes, options)));
  }
  if (!('x' in points)) return [...points];
  const [xs, zs] = [valuesOf('points.x', points.x), valuesOf('points.z', points.z)];
  const ys = points.y === undefined ? [[]] : valuesOf('points.y', points.y).map((y) => [y]);
  requireWithinLimit('field points', xs.length * ys.length * zs.length, limits.fieldPoints, 'Use a coarser grid.');
  return zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [x, ...y, z])));
}

/** The solver checks that shapes, points and forces all have the problem's dimension. A 3D soil decides if nothing else does. */
export async function problemOf(study: Study, reader: Reader, isSoil3d = false): Promise<StudyProblem> {
  const expects3d = isSpatialStudy(study);
  const foundations = await withShapes('foundation', study.foundations, reader, expects3d);
  const is3d = expects3d ?? (foundations.length > 0 ? isShape3d(foundations[0].shape[0]) : isSoil3d);
  return {
    foundations,
    boundaries: await withShapes('boundary', study.boundaries, reader, expects3d),
    solids: await withShapes('solid', study.solids, reader, expects3d),
    cuts: study.cuts,
    incident: study.incident,
    loads: study.loads,
    points:
      study.interface && !study.interface.displacements ? [] : await studyPoints(study, reader, is3d ? '3d' : 'psv'),
  } as unknown as StudyProblem;
}

/** The nodes of a Gmsh file are numbered in the order in which its lines meet them. */
export async function interfaceOf(
  { interface: given, incident }: Study,
  reader: Reader,
): Promise<FlexibleInterface | undefined> {
  if (!given || !('file' in given)) return given && { nodes: given.nodes, elements: given.elements, incident };
  const groups = await fromFile(reader, given.file, (bytes) => chooseGroups(readGmsh(bytes), given.groups));
  const [nodes, numbers] = [[] as Point[], new Map<string, number>()];
  const numberOf = (point: Point): number => {
    if (!numbers.has(String(point))) numbers.set(String(point), nodes.push(point) - 1);
    return numbers.get(String(point))!;
  };
  const lines = groups.flatMap(({ segments }) => segments);
  return {
    nodes,
    elements: lines.map(({ start, end, middle }) => [start, end, ...(middle ? [middle] : [])].map(numberOf)),
    incident,
  };
}
