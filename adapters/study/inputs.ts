// From a study and the files that it names to the arguments of the solver.
import type { Point } from '../../src/bem/segment.js';
import { arc, polygon, stripFoundation, type ArcOptions, type Shape, type StripOptions } from '../../src/bem/shapes.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { looksLikeRom } from '../../src/rom/file/envelope.js';
import { decodeRom } from '../../src/rom/load.js';
import type { Rom } from '../../src/rom/rom.js';
import { withLame } from '../../src/soil/lame.js';
import { checkProfile, type Profile } from '../../src/soil/profile.js';
import type { FlexibleInterface } from '../../src/ssi/flexible.js';
import { pointsOf, type Problem } from '../../src/ssi/problem.js';
import { directStiffness } from '../../src/stiffness/direct-stiffness.js';
import { describe, InputError, SoilgreenError, type WarningHandler } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { chooseGroups, readShapes } from '../formats/gmsh-shapes.js';
import type { TimeHistoryOptions } from '../analysis/seismic.js';
import { readAccelerogram, readGmsh, readPoints, readProfile } from '../formats/index.js';
import type { StudyShape, Values } from './schema.js';
import type { Study } from './study.js';

type WithStudyShape<Owner> = Omit<Owner, 'shape'> & { readonly shape: StudyShape | readonly StudyShape[] };

export interface Reader {
  readFile(path: string): Promise<Uint8Array> | Uint8Array;
  readonly onWarning: WarningHandler;
}

/** Reads one of the study's files. A fault in it names the file, and an option as the study spells it. */
async function fromFile<T>(
  { readFile }: Reader,
  path: string,
  parse: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T> {
  const bytes = await readFile(path);
  try {
    return await parse(bytes);
  } catch (error) {
    if (error instanceof SoilgreenError) error.message = `${path}: ${asKeys(error.message)}`;
    throw error;
  }
}

/** `--time-step 0.01` as `"timeStep": 0.01`. */
const asKeys = (message: string): string =>
  message.replace(
    /(?<![\w-])--([a-z][a-z-]*)( (?=\d))?/g,
    (_, flag: string, valued?: string) =>
      `"${flag.replace(/-(.)/g, (_, next) => next.toUpperCase())}"${valued ? ': ' : ''}`,
  );

export function valuesOf(name: string, values: Values): number[] {
  if (typeof values === 'number' || !('step' in values)) return [values].flat();
  const { from, to, step } = values;
  if (to < from)
    throw new InputError(`In the study, ${name} runs from ${from} down to ${to}. Give the smaller end first.`);
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  requireWithinLimit(`values of ${name}`, length, limits.listLength, 'Use a larger step.');
  // Rounded against the range's size, so that a value meant to be 0 is 0.
  const digits = Math.max(0, 12 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), 1e-80))));
  return Array.from({ length }, (_, i) => Math.min(to, Number((from + i * step).toFixed(digits)) + 0));
}

async function modelOf({ soil }: Study, reader: Reader): Promise<Profile | Rom> {
  if (typeof soil !== 'string' && !('file' in soil)) return checkProfile(soil);
  const { file, ...options } = typeof soil === 'string' ? { file: soil } : soil;
  return fromFile<Profile | Rom>(reader, file, (bytes) => {
    if (!looksLikeRom(bytes))
      return readProfile(bytes, {
        ...options,
        onWarning: (w) => reader.onWarning({ ...w, message: asKeys(w.message) }),
      });
    const [unused] = Object.keys(options);
    if (unused) throw new InputError(`${describe(unused)} applies to a profile, but this is a ROM. Leave it out.`);
    return decodeRom(bytes);
  });
}

/** The soil at each value of `vary.mu`, or else the one soil. */
export async function soilsOf(
  study: Study,
  reader: Reader,
  tolerance?: number,
): Promise<{ mu?: number; soil: GreensProvider }[]> {
  const model = await modelOf(study, reader);
  const direct = (profile: Profile): GreensProvider =>
    directStiffness(profile, { tolerance, onWarning: reader.onWarning });
  if (tolerance !== undefined && 'info' in model) {
    const message = `The tolerance ${tolerance} is ignored: the soil is a ROM, which was built to ${model.coverage.tolerance}. Build it again to change that.`;
    reader.onWarning({ name: 'AssumptionWarning', message });
  }
  if (!study.vary) return [{ soil: 'info' in model ? model : direct(model) }];
  const { layer } = study.vary;
  const own = 'info' in model ? model.info.lame?.layer : layer;
  if (own === undefined || (layer ?? own) !== own) {
    throw new InputError(
      'info' in model
        ? `The study varies ${layer ? `layer ${layer}` : 'a layer'}, but the ROM varies ${own ? `layer ${own}` : 'none'}. Build it with that layer and a range of mu.`
        : 'In the study, vary needs "layer" when the soil is a profile.',
    );
  }
  const moduli = valuesOf('vary.mu', study.vary.mu);
  return moduli.map((mu) => ({
    mu,
    soil: 'info' in model ? model.withLame({ mu }) : direct(withLame(model, own, { mu })),
  }));
}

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

export async function recordOf(
  { accelerogram: given }: Study,
  reader: Reader,
): Promise<TimeHistoryOptions | undefined> {
  if (given === undefined) return undefined;
  const { file, maxFrequency, tolerance, ...options } = typeof given === 'string' ? { file: given } : given;
  const accelerogram = await fromFile(reader, file, (bytes) =>
    readAccelerogram(bytes, { ...options, onWarning: reader.onWarning }),
  );
  return { accelerogram, maxFrequency, tolerance };
}
