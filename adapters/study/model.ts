// A study as it was understood: checked, with its files read, and ready to solve or to draw.
import { isPlane, type AnyWave, type Wave } from '../../src/green/waves.js';
import { sampledBands } from '../../src/report/bands.js';
import type { FlexibleInterface } from '../../src/ssi/flexible.js';
import { InputError, type WarningHandler } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import type { TimeHistoryOptions } from '../analysis/seismic.js';
import { waveOf } from '../analysis/setup.js';
import { interfaceOf, problemOf, type PlaneProblem, type StudyProblem } from './inputs.js';
import type { Reader } from './reader.js';
import { recordOf } from './records.js';
import { soilsOf, type SoilCase } from './soils.js';
import { checkStudy, type Study } from './study.js';
import { frequenciesOf } from './values.js';
import { withoutParts } from './without.js';

export interface StudyModel {
  readonly study: Study;
  readonly wave: AnyWave;
  readonly frequencies: number[];
  readonly soils: SoilCase[];
  readonly problem: StudyProblem;
  /** The problem without the parts whose insertion loss is wanted. */
  readonly without?: StudyModel['problem'];
  readonly edges?: FlexibleInterface;
  readonly record?: TimeHistoryOptions;
}

/** That of a section. */
export type PlaneModel = Omit<StudyModel, 'wave' | 'problem'> & { readonly wave: Wave; readonly problem: PlaneProblem };

export const isPlaneModel = (model: StudyModel | PlaneModel): model is PlaneModel => isPlane(model.wave);

/** A band is poorly averaged if one frequency stands for more of its width than this. */
const LARGEST_SHARE = 0.55;

function warnOfSparseBands(frequencies: number[], warn: WarningHandler): void {
  const sparse = sampledBands(frequencies).filter(({ samples }) =>
    samples.some(({ weight }) => weight > LARGEST_SHARE),
  );
  if (sparse.length === 0) return;
  warn({
    name: 'AssumptionWarning',
    message: `One frequency stands for most or all of the band at ${sparse.map(({ centre }) => centre).join(', ')} Hz, so a peak or trough beside it is missed. For averages, give "frequencies": { "from", "to", "perBand": 5 }.`,
  });
}

/** The solver knows a boundary by the names of its shapes alone. */
const forSolver = (problem: StudyProblem): StudyProblem =>
  ({
    ...problem,
    boundaries: problem.boundaries!.map((one) =>
      Object.fromEntries(Object.entries(one).filter(([key]) => key !== 'name')),
    ),
  }) as unknown as StudyProblem;

export async function modelOf(given: Study, reader: Reader, tolerance?: number): Promise<StudyModel> {
  const study = await checkStudy(given);
  const soils = await soilsOf(study, reader, tolerance);
  const problem = await problemOf(study, reader, !isPlane(waveOf(soils[0].soil, {}, {})));
  const [edges, record] = [await interfaceOf(study, reader), await recordOf(study, reader)];
  const frequencies = frequenciesOf(study);
  const values = soils.length * frequencies.length * Math.max(1, problem.points.length);
  requireWithinLimit('soils × frequencies × points', values, limits.fieldValues, 'Split the study.');
  const { bands, insertionLoss } = study.results ?? {};
  if (bands) warnOfSparseBands(frequencies, reader.onWarning);
  const without = insertionLoss && withoutParts(problem, insertionLoss.without);
  if (without && without.points.length + without.foundations!.length === 0)
    throw new InputError('The insertion loss needs a place to compare. Give "points", or a foundation that stays.');
  const wave = waveOf(soils[0].soil, problem, study);
  return {
    study,
    wave,
    frequencies,
    soils,
    problem: forSolver(problem),
    without: without && forSolver(without),
    edges,
    record,
  };
}
