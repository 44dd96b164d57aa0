// From a study's solution to the curves that its `results` ask for.
import { argument, modulus } from '../../src/numerics/complex.js';
import { bandAverage, sampledBands } from '../../src/report/bands.js';
import { insertionLossOf, peakOf, withoutNoise } from '../../src/report/curves.js';
import type { Curve, CurveSet, Label } from '../../src/report/curves.js';
import { decibels, derivative, motionKinds, type Motion } from '../../src/report/motion.js';
import { responseSpectrum, USUAL_DAMPING, usualPeriods } from '../../src/report/response-spectrum.js';
import { show } from '../../src/support/errors.js';
import { FREE_FIELD, historiesOf, INPUT, labelFor, motionHistoriesOf, spectraOf, type History } from './quantities.js';
import type { StudyAxes, StudyCase, StudyCurves } from './result.js';
import type { ResultKeys } from './schema.js';
import { valuesOf } from './values.js';

/** The keys of `results`, and what every case must share if their curves are to compare. */
export interface CurveRequest extends ResultKeys {
  /** Of the histories' bands, Hz. */
  readonly centres?: number[];
}

/** The same case without the parts whose insertion loss is wanted, and the points that it keeps. */
export type Without = StudyCase & Pick<StudyAxes, 'points'>;

/** Sizes before any is turned into a level, and of those the total motions alone. */
interface Sizes {
  readonly all: Curve[];
  readonly motions: Curve[];
}

const curveOf = ({ item, quantity, unit, chief, point }: Label, values: number[]): Curve => ({
  item,
  quantity,
  unit,
  chief,
  ...(point !== undefined && { point }),
  values,
});

const hertz = (name: string, values: number[]): CurveSet['axis'] => ({ name, unit: 'Hz', values });
const isReference = ({ item, quantity }: Label): boolean =>
  item === FREE_FIELD || item === INPUT || quantity.startsWith(INPUT);

/** The levels of the translations among `curves`. */
function levelsOf(curves: Curve[], motion: Motion, { decibels: given }: CurveRequest): Curve[] {
  const { perTime, reference: usual } = motionKinds[motion];
  const reference = typeof given === 'object' ? given.reference : usual;
  const unit = `dB re ${reference.toExponential().replace('e+0', '')} m${perTime}`;
  return withoutNoise(curves)
    .filter((curve) => curve.unit === `m${perTime}`)
    .map((curve) => ({ ...curve, unit, values: curve.values.map((value) => decibels(value, reference)) }));
}

function lossOf(what: string, axis: CurveSet['axis'], own: Curve[], without: Curve[], request: CurveRequest): CurveSet {
  return {
    title: `Insertion loss of ${request.insertionLoss!.without.join(', ')}${what}`,
    axis,
    curves: insertionLossOf(own, without).filter((curve) => !isReference(curve)),
  };
}

function steadySizes(axes: StudyAxes, one: StudyCase, request: CurveRequest): Sizes & { phases(): Curve[] } {
  const { motion = 'displacement', rms } = request;
  const { order } = motionKinds[motion];
  const spectra = spectraOf(axes, one).map((spectrum) => ({
    ...(spectrum.isMotion && order > 0 ? labelFor(spectrum, motion) : spectrum),
    at: (f: number) => derivative(spectrum.values(f), axes.frequencies[f], spectrum.isMotion ? order : 0),
  }));
  // A stiffness is a ratio of two amplitudes.
  const all = spectra.map((spectrum) => {
    const factor = rms && !spectrum.quantity.startsWith('K ') ? Math.SQRT1_2 : 1;
    return curveOf(
      spectrum,
      axes.frequencies.map((_, f) => factor * modulus(spectrum.at(f))),
    );
  });
  const phases = (): Curve[] =>
    withoutNoise(all).map((curve, c) => ({
      ...curve,
      unit: '°',
      values: curve.values.map((size, f) => (size > 0 ? (180 / Math.PI) * argument(spectra[c].at(f)) : NaN)),
    }));
  return { all, motions: all.filter((_, c) => spectra[c].isMotion), phases };
}

function steadyCurves(axes: StudyAxes, one: StudyCase, request: CurveRequest, without?: Without): StudyCurves {
  if (!one.responses && !one.interface) return {};
  const { motion = 'displacement' } = request;
  const [axis, measure] = [hertz('f', axes.frequencies), request.rms ? 'Root mean square' : 'Amplitude'];
  const own = steadySizes(axes, one, request);
  const other = without && steadySizes({ ...axes, points: without.points }, without, request).motions;
  const found: StudyCurves = { amplitude: { title: measure, axis, curves: own.all } };
  if (request.phase) found.phase = { title: 'Phase', axis, curves: own.phases() };
  if (request.decibels)
    found.level = {
      title: `Level of the ${measure.toLowerCase()}`,
      axis,
      curves: levelsOf(own.motions, motion, request),
    };
  if (other) found.insertionLoss = lossOf('', axis, own.motions, other, request);
  if (!request.bands) return found;
  const bands = sampledBands(axes.frequencies);
  const inBands = hertz(
    'band',
    bands.map(({ centre }) => centre),
  );
  const averaged = (curves: Curve[]): Curve[] =>
    curves.map((curve) => ({ ...curve, values: bands.map((band) => bandAverage(band, curve.values)) }));
  const sizes = averaged(own.motions);
  const curves = request.decibels ? levelsOf(sizes, motion, request) : sizes;
  found.bands = { title: `${measure} in third-octave bands`, axis: inBands, curves };
  if (other) found.bandInsertionLoss = lossOf(' in bands', inBands, sizes, averaged(other), request);
  return found;
}

/** A history where there is no soil gives `count` times NaN. */
const derived = (history: History, count: number, valuesOf: () => number[]): Curve =>
  curveOf(history, Number.isNaN(history.values[0]) ? new Array(count).fill(NaN) : valuesOf());

function responseSpectraOf(histories: History[], timeStep: number, { responseSpectra }: CurveRequest): CurveSet {
  const given = typeof responseSpectra === 'object' ? responseSpectra : {};
  const periods = given.periods === undefined ? usualPeriods(timeStep) : valuesOf('periods', given.periods);
  const curves = [given.damping ?? USUAL_DAMPING]
    .flat()
    .flatMap((damping) =>
      histories
        .filter(({ motion }) => motion === 'acceleration')
        .map((history) =>
          derived(
            { ...history, quantity: `${history.quantity}, ${show(100 * damping)}%` },
            periods.length,
            () => responseSpectrum({ timeStep, acceleration: history.values }, { periods, damping }).pseudoAcceleration,
          ),
        ),
    );
  return { title: 'Response spectrum', axis: { name: 'period', unit: 's', values: periods }, curves };
}

function historyCurves(axes: StudyAxes, one: StudyCase, request: CurveRequest, without?: Without): StudyCurves {
  if (!one.history) return {};
  const { timeStep } = one.history;
  const { motion = 'acceleration', centres } = request;
  const histories = historiesOf(axes, one);
  const [own, other] = [histories, without && historiesOf({ ...axes, points: without.points }, without)].map((all) =>
    all?.filter((history) => history.motion === motion),
  ) as [History[], History[] | undefined];
  const peaks = (all: History[]): Curve[] => all.map((history) => curveOf(history, [peakOf(history.values)]));
  const found: StudyCurves = { peaks: { title: 'Peak', curves: peaks(histories) } };
  if (other) found.peakInsertionLoss = lossOf(' in peaks', undefined, peaks(own), peaks(other), request);
  if (request.responseSpectra) found.responseSpectra = responseSpectraOf(histories, timeStep, request);
  if (!centres) return found;
  const filtered = (points: StudyAxes['points'], { history }: StudyCase): Curve[] =>
    motionHistoriesOf({ ...axes, points }, history!, motion, history!.bands!)
      .filter((one) => one.motion)
      .map((one) =>
        curveOf(
          one,
          centres.map((centre) => one.values[history!.bands!.centres.indexOf(centre)]),
        ),
      );
  const [sizes, axis] = [filtered(axes.points, one), hertz('band', centres)];
  const curves = request.decibels ? levelsOf(sizes, motion, request) : sizes;
  found.historyBands = {
    title: `Root mean square over ${show(one.history.bands!.averagingTime, 4)} s in bands`,
    axis,
    curves,
  };
  if (without)
    found.historyBandInsertionLoss = lossOf(
      " in the histories' bands",
      axis,
      sizes,
      filtered(without.points, without),
      request,
    );
  return found;
}

export const curvesOf = (axes: StudyAxes, one: StudyCase, request: CurveRequest, without?: Without): StudyCurves => ({
  ...steadyCurves(axes, one, request, without),
  ...historyCurves(axes, one, request, without),
});
