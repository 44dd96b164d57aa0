// What a study gives.
import type { Point } from '../../src/bem/segment.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import type { AnyWave, Wave } from '../../src/green/waves.js';
import type { Complex } from '../../src/numerics/complex.js';
import type { Curve, CurveSet, EnvelopeCurve } from '../../src/report/curves.js';
import type { CoupledMode } from '../../src/ssi/coupled-mode.js';
import type { InterfaceStiffness } from '../../src/ssi/flexible.js';
import type { Response } from '../../src/ssi/response.js';
import type { TimeHistory } from '../../src/ssi/time-history.js';

/** The curves that a study's `results` ask for. docs/results.md defines each. */
export interface StudyCurves<C = Curve> {
  amplitude?: CurveSet<C>;
  phase?: CurveSet<C>;
  level?: CurveSet<C>;
  bands?: CurveSet<C>;
  insertionLoss?: CurveSet<C>;
  bandInsertionLoss?: CurveSet<C>;
  peaks?: CurveSet<C>;
  peakInsertionLoss?: CurveSet<C>;
  historyBands?: CurveSet<C>;
  historyBandInsertionLoss?: CurveSet<C>;
  responseSpectra?: CurveSet<C>;
  dispersion?: CurveSet<C>;
}

/** How far one result moved on a finer mesh, where it moved most. */
export interface MeshChange {
  /** `steady`, `history`, `modes`, or a key of `results`. */
  readonly result: string;
  readonly item: string;
  readonly quantity: string;
  readonly change: number;
  readonly unit: '%' | 'dB';
  /** Such as "12.5 Hz". */
  readonly at: string;
}

/** The results for one soil. Each is there if the study has what it needs. */
export interface StudyCase {
  /** The value of `vary.mu`, Pa. */
  mu?: number;
  /** Of the soil, in a list of soils or under `vary.factors`. */
  name?: string;
  responses?: Response[];
  /** The undisturbed motion of the surface at the incident wave's origin: `[frequency][direction]`. */
  freeField?: Complex[][];
  modes?: CoupledMode[];
  history?: TimeHistory;
  interface?: InterfaceStiffness[];
  /** If the study has `results`, a force history, or named soils. */
  results?: StudyCurves;
  /** With the option `check`. */
  check?: MeshChange[];
}

export interface StudyResult<W extends AnyWave = Wave> {
  readonly title?: string;
  readonly wave: W;
  /** Hz. */
  readonly frequencies: number[];
  /** The field points, or the nodes of the interface. */
  readonly points: readonly (W extends Wave ? Point : Point3d)[];
  /** One for each soil. */
  readonly cases: StudyCase[];
  /** Of the `results` of several cases. */
  readonly envelope?: StudyCurves<EnvelopeCurve>;
}

/** Of a study in 2D or 3D. */
export type AnyStudyResult = StudyResult<AnyWave>;

/** What all cases share. */
export type StudyAxes = Pick<AnyStudyResult, 'wave' | 'frequencies' | 'points'>;

export const entriesOf = <C>(curves: StudyCurves<C> = {}): [keyof StudyCurves, CurveSet<C>][] =>
  Object.entries(curves) as [keyof StudyCurves, CurveSet<C>][];
