// From a study and the files that it names to the arguments of the solver.
import type { Point } from '../../src/bem/segment.js';
import { arc, polygon, stripFoundation, type ArcOptions, type Shape, type StripOptions } from '../../src/bem/shapes.js';
import type { FlexibleInterface } from '../../src/ssi/flexible.js';
import { pointsOf, type Problem } from '../../src/ssi/problem.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { chooseGroups, readShapes } from '../formats/gmsh-shapes.js';
import { readGmsh, readPoints } from '../formats/index.js';
import { fromFile, type Reader } from './reader.js';
import type { StudyShape } from './schema.js';
import type { Study } from './study.js';
import { valuesOf } from './values.js';

type WithStudyShape<Owner> = Omit<Owner, 'shape'> & { readonly shape: StudyShape | readonly StudyShape[] };

async function shapesOf(shape: StudyShape, reader: Reader, fallback: string): Promise<Shape[]> {
  if (shape.type === 'gmsh')
    return fromFile(reader, shape.file, (bytes) => readShapes(bytes, { groups: shape.groups }));
  const name = shape.name ?? fallback;
  if (shape.type === 'polygon') return [polygon(shape.points, { name, closed: shape.closed })];
  const { type, ...options } = { ...shape, name };
  return [type === 'strip' ? stripFoundation(options as StripOptions) : arc(options as ArcOptions)];
}

async function withShapes<Owner>(
  kind: string,
  owners: readonly WithStudyShape<Owner>[] = [],
  reader: Reader,
): Promise<Owner[]> {
  const made: Owner[] = [];
  for (const [i, owner] of owners.entries()) {
    const label = (owner as { name?: string }).name ?? (owners.length > 1 ? `${kind} ${i + 1}` : kind);
    const shape: Shape[] = [];
    for (const one of [owner.shape].flat() as StudyShape[]) shape.push(...(await shapesOf(one, reader, label)));
    made.push({ ...owner, shape } as Owner);
  }
  return made;
}

/** A grid runs along x first. */
async function studyPoints({ points, incident, foundations = [] }: Study, reader: Reader): Promise<Point[]> {
  if (points === undefined) return incident && foundations.length === 0 ? [[incident.origin ?? 0, 0]] : [];
  if (typeof points === 'string')
    return pointsOf(await fromFile(reader, points, (bytes) => readPoints(bytes, { onWarning: reader.onWarning })));
  if (!('x' in points)) return [...points];
  const [xs, zs] = [valuesOf('points.x', points.x), valuesOf('points.z', points.z)];
  requireWithinLimit('field points', xs.length * zs.length, limits.fieldPoints, 'Use a coarser grid.');
  return zs.flatMap((z) => xs.map((x): Point => [x, z]));
}

export async function problemOf(study: Study, reader: Reader): Promise<Problem & { points: Point[] }> {
  return {
    foundations: await withShapes('foundation', study.foundations, reader),
    boundaries: await withShapes('boundary', study.boundaries, reader),
    solids: await withShapes('solid', study.solids, reader),
    cuts: study.cuts,
    incident: study.incident,
    loads: study.loads,
    points: study.interface && !study.interface.displacements ? [] : await studyPoints(study, reader),
  };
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
