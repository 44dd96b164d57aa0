// A study as its file holds it, and the check of that against the schema.
import { FileError, InputError } from '../../src/support/errors.js';
import { checkFileData, decodeBytes, decodeText, parseIfJson, repeatedKey, type FileData } from '../formats/text.js';
import type { StudyKeys } from './schema.js';

/** docs/study-file.md describes every key. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- An interface keeps its name in messages and the reference.
export interface Study extends StudyKeys {}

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

/** Whether a study asks for the site's dispersion curves, and has nothing on the site. */
export const isSiteAlone = ({
  results,
  foundations,
  boundaries,
  solids,
  loads,
  cuts,
  points,
  incident,
  interface: edges,
}: Study): boolean =>
  !!results?.dispersion &&
  [foundations, boundaries, solids, loads, cuts, points, incident, edges].flat().every((part) => !part);

export async function checkStudy(given: unknown): Promise<Study> {
  // Loaded on demand, so that other uses of the solver do not wait for TypeBox.
  const [{ study }, { findFault }] = await Promise.all([import('./schema.js'), import('./schema-parts.js')]);
  const fault = findFault(study, given);
  if (fault) throw new InputError(`${fault.place ? `In the study, ${fault.place}` : 'The study'} ${fault.problem}.`);
  const value = given as Study;
  const {
    frequencies,
    results = {},
    foundations = [],
    boundaries = [],
    loads = [],
    points,
    incident,
    stresses,
  } = value;
  const harmonic = frequencies !== undefined;
  const inTime = !!(value.accelerogram ?? value.forceHistory);
  const refusals: [boolean, string][] = [
    [
      !harmonic && !inTime && !foundations.some(({ building }) => building),
      'asks for nothing. Give "frequencies", an "accelerogram" or a "forceHistory"',
    ],
    [
      !!value.interface &&
        (foundations.length + boundaries.length + loads.length > 0 ||
          !!points !== !!value.interface.displacements ||
          !!value.cuts?.length ||
          inTime),
      'has an "interface", which goes with "frequencies", "incident" and "solids" alone, and with "points" when it has "displacements". Put the rest in another study',
    ],
    [
      !value.interface &&
        !isSiteAlone(value) &&
        foundations.length === 0 &&
        !points &&
        !value.cuts?.length &&
        (!incident || boundaries.length + loads.length > 0),
      'has nothing to report. Give "foundations" or "points"',
    ],
    [!!stresses && !(points && harmonic), 'asks for "stresses", which need "points" and "frequencies". Give both'],
    [!!value.accelerogram && !!value.forceHistory, 'has an "accelerogram" and a "forceHistory". Keep one'],
    [
      !!results.responseSpectra && !inTime,
      'asks for "responseSpectra", which need an "accelerogram" or a "forceHistory"',
    ],
    [
      !!results.averagingTime && !(inTime && results.bands),
      'gives an "averagingTime", which is for the "bands" of a history',
    ],
    [
      !!(results.dispersion || results.phase || results.rms) && !harmonic,
      'asks for "dispersion", "phase" or "rms", which need "frequencies"',
    ],
    [!!results.decibels && !harmonic && !results.bands, 'asks for "decibels", which need "frequencies" or "bands"'],
    [
      typeof results.decibels === 'object' && !results.motion,
      'gives a reference for "decibels", but not the "motion" that it is of',
    ],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new InputError(`The study ${refusal[1]}.`);
  return value;
}
