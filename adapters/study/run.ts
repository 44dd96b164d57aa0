import type { MeshOptions } from '../../src/bem/mesh.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { isPlane, waveTypes, type AnyWave, type Wave } from '../../src/green/waves.js';
import { envelopeOf } from '../../src/report/curves.js';
import {
  describe,
  InputError,
  OutOfRangeError,
  onceEach,
  printWarning,
  SoilgreenError,
  ToleranceError,
  type WarningHandler,
} from '../../src/support/errors.js';
import { checkOptionNames, WORK_KEYS } from '../../src/support/options.js';
import type { WorkOptions } from '../../src/support/work.js';
import { interfaceResponse } from '../analysis/interface-response.js';
import { interfaceStiffness } from '../analysis/interface-stiffness.js';
import { response } from '../analysis/response.js';
import { coupledModes, freeField, timeHistory } from '../analysis/seismic.js';
import { requirePlane, studyMesh } from '../analysis/setup.js';
import { curvesOf, type CurveRequest, type Without } from './curves.js';
import { dispersionCurves } from './dispersion.js';
import type { PlaneProblem, StudyProblem } from './inputs.js';
import { meshChanges } from './mesh-check.js';
import { modelOf, type StudyModel } from './model.js';
import { entriesOf, type StudyCase, type StudyCurves, type AnyStudyResult, type StudyResult } from './result.js';
import { isSiteAlone, type Study } from './study.js';

export type { AnyStudyResult, StudyCase, StudyResult };

export interface StudyOptions extends WorkOptions {
  /** Gives the bytes of a file that the study names. */
  readFile?(path: string): Promise<Uint8Array> | Uint8Array;
  /** That of direct stiffness, when the soil is a profile. */
  readonly tolerance?: number;
  /** Whether to solve again on a finer mesh, and give each case a `check` of how far its results moved. */
  readonly check?: boolean;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

/** The check divides element lengths by this. Errors fall as its square or faster, so the change shows most of them. */
export const CHECK_REFINEMENT = 1.5;

/** The options of the next analysis, with its share of the progress. */
type NextStep = () => WorkOptions & { onWarning: WarningHandler };

async function solveCase(
  { study, wave, frequencies, edges, record }: StudyModel,
  soil: GreensProvider,
  problem: StudyProblem,
  isFiner: boolean,
  nextStep: NextStep,
): Promise<StudyCase> {
  const { incident, stresses, results } = study;
  const meshOf = (usual: MeshOptions): MeshOptions | undefined =>
    isFiner ? { ...study.mesh, refinement: CHECK_REFINEMENT * (usual.refinement ?? 1) } : study.mesh;
  const usualMesh = (stresses?: boolean): MeshOptions =>
    isPlane(wave) ? studyMesh(study.mesh, problem as PlaneProblem, stresses) : (study.mesh ?? {});
  const mesh = meshOf(usualMesh());
  const found: StudyCase = {};
  if (frequencies.length > 0) {
    const options = { ...nextStep(), wave, frequencies };
    const [{ solids, points }, displacements] = [problem as PlaneProblem, study.interface?.displacements];
    // The stiffness of an interface with no solids beside it has the plain mesh.
    const isPlain = edges && !displacements && !solids?.length;
    const steady = {
      ...options,
      mesh: meshOf(isPlain ? (study.mesh ?? {}) : usualMesh(stresses)),
    };
    if (isSiteAlone(study)) return found;
    if (!edges) found.responses = await response(soil, problem, { ...steady, stresses });
    else if (!displacements)
      found.interface = await interfaceStiffness(
        soil,
        { ...edges, solids },
        { ...steady, wave: requirePlane('An interface', wave) },
      );
    else
      found.responses = await interfaceResponse(
        soil,
        { ...edges, solids, points, displacements },
        { ...steady, stresses, wave: requirePlane('An interface', wave) },
      );
    if (incident)
      found.freeField = freeField(
        soil.profile!,
        { ...incident, azimuth: isPlane(wave) ? undefined : (incident.azimuth ?? 0) },
        { frequencies, onWarning: options.onWarning },
      ).map(([at]) => at.slice(0, waveTypes[wave].loads.length));
  }
  if (record)
    found.history = await timeHistory(soil, problem, {
      ...nextStep(),
      ...record,
      wave,
      mesh,
      motion: results?.motion,
      bands: results?.bands && { averagingTime: results.averagingTime },
    });
  if (problem.foundations!.some(({ building }) => building)) {
    const options = { ...nextStep(), wave, mesh };
    found.modes = await coupledModes(soil, problem, options).catch((error) => {
      // The other results stand without it.
      const isAlone = !record && frequencies.length === 0;
      if (isAlone || !(error instanceof OutOfRangeError || error instanceof ToleranceError)) throw error;
      return void options.onWarning({ name: 'AccuracyWarning', message: error.message });
    });
  }
  return found;
}

/** Histories are compared in the bands that all of them have. */
function requestOf({ study: { results = {} } }: StudyModel, solved: StudyCase[]): CurveRequest {
  const lists = solved.map(({ history }) => history?.bands?.centres);
  return { ...results, centres: lists[0]?.filter((centre) => lists.every((list) => list!.includes(centre))) };
}

/** A phase has no least and greatest value. */
const envelopeOver = (cases: readonly StudyCurves[]): AnyStudyResult['envelope'] =>
  Object.fromEntries(
    entriesOf(cases[0])
      .filter(([key]) => key !== 'phase')
      .map(([key]) => [key, envelopeOf(cases.map((curves) => curves[key]!))]),
  );

export async function solveStudy(model: StudyModel, options: StudyOptions): Promise<AnyStudyResult> {
  const { study, wave, frequencies, soils, problem, without, edges, record } = model;
  const { check, onProgress, signal, pool, onWarning = printWarning } = options;
  const analysesOf = ({ foundations }: StudyProblem): number =>
    [frequencies.length > 0, record, foundations!.some(({ building }) => building)].filter(Boolean).length;
  const steps = soils.length * (check ? 2 : 1) * (analysesOf(problem) + (without ? analysesOf(without) : 0));
  let step = -1;
  const nextStep: NextStep = () => {
    step++;
    return { signal, pool, onWarning, onProgress: (fraction) => onProgress?.((step + fraction) / steps) };
  };

  const solutions: { own: StudyCase; other?: Without }[][] = [];
  for (const isFiner of check ? [false, true] : [false]) {
    solutions.push([]);
    for (const { soil, ...varied } of soils) {
      const solve = (one: StudyProblem): Promise<StudyCase> =>
        solveCase(model, soil, one, isFiner, nextStep).catch((error) => {
          const where = [varied.name, one === without && 'without the named parts', isFiner && 'on the finer mesh'];
          if (error instanceof SoilgreenError && where.some(Boolean))
            error.message = `(${where.filter(Boolean).join('; ')}) ${error.message}`;
          throw error;
        });
      const own = { ...varied, ...(await solve(problem)) };
      solutions.at(-1)!.push({ own, other: without && { ...(await solve(without)), points: without.points } });
    }
  }

  const axes = { wave, frequencies, points: edges && !study.points ? edges.nodes : problem.points };
  const hasCurves = study.results || study.forceHistory || soils[0].name !== undefined;
  const all = solutions.flat();
  const request = requestOf(
    model,
    all.flatMap(({ own, other }) => (other ? [own, other] : [own])),
  );
  for (const { own, other } of hasCurves ? all : []) own.results = curvesOf(axes, own, request, other);
  const cases = solutions[0].map(({ own }, i) => {
    if (check) own.check = meshChanges(axes, own, solutions[1][i].own);
    if (request.dispersion) own.results!.dispersion = dispersionCurves(soils[i].soil.profile!, model);
    return own;
  });
  const envelope = hasCurves && cases.length > 1 && envelopeOver(cases.map(({ results }) => results!));
  return { title: study.title, ...axes, cases, ...(envelope && { envelope }) };
}

function noFiles(path: string): never {
  throw new InputError(
    `The study names the file ${describe(path)}. Give the option readFile, or use runStudyFile of soilgreen/node.`,
  );
}

/**
 * Checks a study against its schema, reads the files that it names, and runs every analysis that it describes. For the
 * types of a 3D result, call `runStudy<'3d'>`.
 */
export async function runStudy<W extends AnyWave = Wave>(
  given: Study,
  options: StudyOptions = {},
): Promise<StudyResult<W>> {
  checkOptionNames('runStudy', options, ['readFile', 'tolerance', 'check', 'onWarning', ...WORK_KEYS]);
  const onWarning = onceEach(options.onWarning ?? printWarning);
  const model = await modelOf(given, { readFile: options.readFile ?? noFiles, onWarning }, options.tolerance);
  return solveStudy(model, { ...options, onWarning }) as Promise<StudyResult<W>>;
}
