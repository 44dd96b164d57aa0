import type { Point } from '../../src/bem/segment.js';
import { waveTypes, type Wave } from '../../src/green/waves.js';
import type { Complex } from '../../src/numerics/complex.js';
import type { CoupledMode } from '../../src/ssi/coupled-mode.js';
import type { InterfaceStiffness } from '../../src/ssi/flexible.js';
import type { Response } from '../../src/ssi/response.js';
import type { TimeHistory } from '../../src/ssi/time-history.js';
import {
  describe,
  InputError,
  OutOfRangeError,
  onceEach,
  printWarning,
  ToleranceError,
  type WarningHandler,
} from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkOptionNames, WORK_KEYS } from '../../src/support/options.js';
import type { WorkOptions } from '../../src/support/work.js';
import { interfaceResponse } from '../analysis/interface-response.js';
import { interfaceStiffness } from '../analysis/interface-stiffness.js';
import { response } from '../analysis/response.js';
import { coupledModes, freeField, timeHistory } from '../analysis/seismic.js';
import { waveOf } from '../analysis/setup.js';
import { interfaceOf, problemOf, recordOf, soilsOf, valuesOf } from './inputs.js';
import { checkStudy, type Study } from './study.js';

export interface StudyOptions extends WorkOptions {
  /** Gives the bytes of a file that the study names. */
  readFile?(path: string): Promise<Uint8Array> | Uint8Array;
  /** That of direct stiffness, when the soil is a profile. */
  readonly tolerance?: number;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

/** The results for one soil. Each is there if the study has what it needs. */
export interface StudyCase {
  /** The value of `vary.mu`, Pa. */
  mu?: number;
  responses?: Response[];
  /** The undisturbed motion of the surface at the incident wave's origin: `[frequency][direction]`. */
  freeField?: Complex[][];
  modes?: CoupledMode[];
  history?: TimeHistory;
  interface?: InterfaceStiffness[];
}

export interface StudyResult {
  readonly title?: string;
  readonly wave: Wave;
  /** Hz. */
  readonly frequencies: number[];
  /** The field points, or the nodes of the interface. */
  readonly points: readonly Point[];
  /** One for each value of `vary.mu`, or else one. */
  readonly cases: StudyCase[];
}

function noFiles(path: string): never {
  throw new InputError(
    `The study names the file ${describe(path)}. Give the option readFile, or use runStudyFile of soilgreen/node.`,
  );
}

/** Checks a study against its schema, reads the files that it names, and runs every analysis that it describes. */
export async function runStudy(given: Study, options: StudyOptions = {}): Promise<StudyResult> {
  checkOptionNames('runStudy', options, ['readFile', 'tolerance', 'onWarning', ...WORK_KEYS]);
  const study = await checkStudy(given);
  const { readFile = noFiles, onProgress, signal, pool } = options;
  const onWarning = onceEach(options.onWarning ?? printWarning);
  const reader = { readFile, onWarning };
  const [soils, problem] = [await soilsOf(study, reader, options.tolerance), await problemOf(study, reader)];
  const [edges, record] = [await interfaceOf(study, reader), await recordOf(study, reader)];
  const frequencies = valuesOf('frequencies', study.frequencies ?? []);
  const values = soils.length * frequencies.length * Math.max(1, problem.points.length);
  requireWithinLimit('moduli × frequencies × points', values, limits.fieldValues, 'Split the study.');
  const { incident, stresses, mesh } = study;
  const wave = waveOf(soils[0].soil, study, study);
  const steps = soils.length * (Number(!!record) + Number(frequencies.length > 0));
  let step = -1;
  const shared = { wave, mesh, signal, pool, onWarning };
  const nextStep = (): typeof shared & WorkOptions => {
    step++;
    return { ...shared, onProgress: (fraction) => onProgress?.((step + fraction) / steps) };
  };

  const cases: StudyCase[] = [];
  for (const { soil, ...varied } of soils) {
    const found: StudyCase = varied;
    const [{ solids, points }, displacements] = [problem, study.interface?.displacements];
    if (edges && displacements)
      found.responses = await interfaceResponse(
        soil,
        { ...edges, solids, points, displacements },
        { ...nextStep(), frequencies, stresses },
      );
    else if (edges)
      found.interface = await interfaceStiffness(soil, { ...edges, solids }, { ...nextStep(), frequencies });
    else if (frequencies.length > 0)
      found.responses = await response(soil, problem, { ...nextStep(), frequencies, stresses });
    if (incident && frequencies.length > 0)
      found.freeField = freeField(soil.profile!, incident, { frequencies, onWarning }).map(([at]) =>
        at.slice(0, waveTypes[wave].loads.length),
      );
    if (record) found.history = await timeHistory(soil, problem, { ...nextStep(), ...record });
    if (problem.foundations!.some(({ building }) => building)) {
      found.modes = await coupledModes(soil, problem, shared).catch((error) => {
        // The other results stand without it.
        if (steps === 0 || !(error instanceof OutOfRangeError || error instanceof ToleranceError)) throw error;
        return void onWarning({ name: 'AccuracyWarning', message: error.message });
      });
    }
    cases.push(found);
  }
  return {
    title: study.title,
    wave,
    frequencies,
    points: edges && !study.points ? edges.nodes : problem.points,
    cases,
  };
}
