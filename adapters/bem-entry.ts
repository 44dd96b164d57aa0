// The `soilgreen/bem` entry point.
export type { KernelBlocks } from '../src/bem/blocks.js';
export type { MeshOptions } from '../src/bem/mesh.js';
export type { Point, Segment } from '../src/bem/segment.js';
export {
  arc,
  polygon,
  stripFoundation,
  type ArcOptions,
  type Shape,
  type ShapeSegment,
  type StripOptions,
} from '../src/bem/shapes.js';
export {
  boxFoundation,
  cylinderFoundation,
  prismFoundation,
  type BoxOptions,
  type CylinderOptions,
  type Facet,
  type PlanPoint,
  type PrismOptions,
  type Shape3d,
} from '../src/bem/surface/shapes.js';
export type { Point3d } from '../src/bem/surface/vectors.js';
export type { Foundation3d, PointLoad, Problem3d } from '../src/ssi/problem-3d.js';
export type { Building3d, Storey3d } from '../src/ssi/structure.js';
export { boundaryBlocks } from './bem/blocks.js';
export { impedance, type ImpedanceOptions } from './analysis/impedance.js';
export type { SweepOptions } from '../src/sweep/sweep.js';
export type { IncidentWave } from '../src/ssi/free-field.js';
export type { Amplitude, Boundary, Contact, Cut, Foundation, LineLoad, Problem, Solid } from '../src/ssi/problem.js';
export type { SectionForces } from '../src/ssi/cuts.js';
export type { FoundationResponse, Response } from '../src/ssi/response.js';
export type { Building, BuildingResponse, Storey } from '../src/ssi/structure.js';
export { response, type ResponseOptions } from './analysis/response.js';
export type { CoupledMode } from '../src/ssi/coupled-mode.js';
export type { FlexibleInterface, InterfaceStiffness, SolvedInterface } from '../src/ssi/flexible.js';
export type { FoundationHistory, MotionHistories, TimeHistory } from '../src/ssi/time-history.js';
export { interfaceResponse } from './analysis/interface-response.js';
export { interfaceStiffness, type InterfaceOptions } from './analysis/interface-stiffness.js';
export {
  coupledModes,
  freeField,
  timeHistory,
  type CoupledModeOptions,
  type TimeHistoryOptions,
} from './analysis/seismic.js';
export { dispersion, type DispersionCurve, type DispersionOptions } from '../src/ssi/dispersion.js';
export type { ForceHistory } from '../src/ssi/record.js';
export { bandRms, thirdOctaveBands, type Band } from '../src/report/bands.js';
export type { Curve, CurveSet, EnvelopeCurve } from '../src/report/curves.js';
export {
  responseSpectrum,
  type ResponseSpectrum,
  type ResponseSpectrumOptions,
} from '../src/report/response-spectrum.js';
export type { MeshChange, StudyCurves } from './study/result.js';
export { runStudy, type StudyCase, type StudyOptions, type StudyResult } from './study/run.js';
export type { Study } from './study/study.js';
export { readShapes, readSurfaces } from './formats/gmsh-shapes.js';
