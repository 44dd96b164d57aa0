// A study as its file holds it, and the check of that against the schema.
import type { ErrorObject, ValidateFunction } from 'ajv';
import type { MeshOptions } from '../../src/bem/mesh.js';
import type { Point } from '../../src/bem/segment.js';
import type { ArcOptions, StripOptions } from '../../src/bem/shapes.js';
import type { Wave } from '../../src/green/fields.js';
import type { Profile } from '../../src/soil/profile.js';
import type { FlexibleInterface } from '../../src/ssi/flexible.js';
import type { Boundary, Foundation, Problem } from '../../src/ssi/problem.js';
import { describe, FileError, InputError } from '../../src/support/errors.js';
import type { AccelerogramOptions, ProfileOptions } from '../formats/index.js';
import { checkFileData, decodeBytes, decodeText, parseIfJson, repeatedKey, type FileData } from '../formats/text.js';
import { studySchema } from './schema.js';

export type Values = number | readonly number[] | { readonly from: number; readonly to: number; readonly step: number };
export type MeshFile = { readonly file: string; readonly groups?: readonly string[] };

export type StudyShape =
  | ({ readonly type: 'strip' } & StripOptions)
  | ({ readonly type: 'arc' } & ArcOptions)
  | ({ readonly type: 'gmsh' } & MeshFile)
  | { readonly type: 'polygon'; readonly points: readonly Point[]; readonly closed?: boolean; readonly name?: string };

export type WithStudyShape<Owner> = Omit<Owner, 'shape'> & { readonly shape: StudyShape | readonly StudyShape[] };

/** docs/study-file.md describes every key. */
export interface Study extends Pick<Problem, 'incident' | 'loads'> {
  readonly $schema?: string;
  readonly title?: string;
  readonly description?: string;
  readonly soil: string | Profile | ({ readonly file: string } & ProfileOptions);
  readonly vary?: { readonly layer?: number; readonly mu: Values };
  readonly wave?: Wave;
  readonly frequencies?: Values;
  readonly foundations?: readonly WithStudyShape<Foundation>[];
  readonly boundaries?: readonly WithStudyShape<Boundary>[];
  readonly points?: string | readonly Point[] | { readonly x: Values; readonly z: Values };
  readonly stresses?: boolean;
  readonly accelerogram?:
    | string
    | ({ readonly file: string; readonly maxFrequency?: number; readonly tolerance?: number } & AccelerogramOptions);
  readonly interface?: MeshFile | Omit<FlexibleInterface, 'incident'>;
  readonly mesh?: MeshOptions;
}

/** The value in a study file. Names and paths stay exactly as they are written. */
export function parseStudy(data: FileData): unknown {
  checkFileData(data);
  // This names the files that are empty, binary or no data at all.
  decodeText(data);
  const json = (typeof data === 'string' ? data : decodeBytes(data)).replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
  const value = parseIfJson(json);
  if (value === undefined) throw new FileError('A study is a JSON object, but this file does not start with "{".');
  const repeated = repeatedKey(json);
  if (repeated) throw new FileError(`The study gives ${repeated}. Keep one.`);
  return value;
}

function messageOf({ instancePath, keyword, params, message, data, parentSchema }: ErrorObject): string {
  const path = instancePath
    .replace(/\/(\d+)/g, '[$1]')
    .replaceAll('/', '.')
    .slice(1);
  const place = path ? `In the study, ${path}` : 'The study';
  if (keyword === 'required') return `${place} needs "${params.missingProperty}".`;
  if (keyword === 'additionalProperties')
    return `${place} has the unknown key ${describe(params.additionalProperty)}. It takes ${Object.keys(parentSchema!.properties).join(', ')}.`;
  const rule =
    keyword === 'enum'
      ? `must be one of ${params.allowedValues.join(', ')}`
      : keyword === 'type'
        ? `must be of type ${[params.type].flat().join(' or ')}`
        : message!.replace('NOT', 'not');
  return `${place} ${rule}, but is ${Array.isArray(data) ? `a list of ${data.length}` : describe(data)}.`;
}

let validate: ValidateFunction<Study> | undefined;

export async function checkStudy(value: unknown): Promise<Study> {
  // Loaded on demand, so that other uses of the solver do not wait for it.
  validate ??= new (await import('ajv')).Ajv({ verbose: true, allErrors: true, strictTypes: false }).compile<Study>(
    studySchema,
  );
  if (!validate(value)) {
    const faults = validate.errors!.filter(({ keyword }) => keyword !== 'if');
    // A misspelt key also shows as a missing one, and says more.
    throw new InputError(messageOf(faults.find(({ keyword }) => keyword === 'additionalProperties') ?? faults[0]));
  }
  const {
    frequencies,
    accelerogram,
    foundations = [],
    boundaries = [],
    loads = [],
    points,
    incident,
    stresses,
  } = value;
  const harmonic = frequencies !== undefined;
  const refusals: [boolean, string][] = [
    [
      !harmonic && !accelerogram && !foundations.some(({ building }) => building),
      'asks for nothing. Give "frequencies" or an "accelerogram"',
    ],
    [
      !!value.interface && (foundations.length + boundaries.length + loads.length > 0 || !!points || !!accelerogram),
      'has an "interface", which goes with "frequencies" and "incident" alone. Put the rest in another study',
    ],
    [
      !value.interface && foundations.length === 0 && !points && (!incident || boundaries.length + loads.length > 0),
      'has nothing to report. Give "foundations" or "points"',
    ],
    [!!stresses && !(points && harmonic), 'asks for "stresses", which need "points" and "frequencies". Give both'],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new InputError(`The study ${refusal[1]}.`);
  return value;
}
