export { checkProvider, type ProviderCheckOptions } from './green/check-provider.js';
export { layouts, type AnyWave, type FieldLayout, type Wave } from './green/fields.js';
export { fullSpace } from './green/full-space.js';
export type {
  AnyWaveProvider,
  Coverage,
  FrequencyBasis,
  GreensKernel,
  GreensProvider,
  Part,
  Points,
  QueryOptions,
} from './green/provider.js';
export type { Complex } from './numerics/complex.js';
export { cpuBackend, type CpuBackend } from './numerics/workspace.js';
export type { ComplexMatrix } from './numerics/matrix.js';
export type { Damping, Layer, Material, Profile } from './soil/profile.js';
export { directStiffness, type DirectStiffnessOptions } from './stiffness/direct-stiffness.js';
export {
  FileError,
  GeometryError,
  InputError,
  LimitError,
  OutOfRangeError,
  ProfileError,
  RomFileError,
  SoilgreenError,
  ToleranceError,
  type Warning,
  type WarningHandler,
} from './support/errors.js';
export { loadRom, type LoadOptions, type RomSource } from './rom/load.js';
export { checkedMatrix } from './rom/reported-values.js';
export type { LameRanges, PairError, Rom, RomInfo, Verification, VerifyOptions } from './rom/rom.js';
export { buildSlownessRom } from './rom/slowness/build.js';
export type { Enrichment } from './rom/slowness/model.js';
export type { OffsetRanges } from './rom/slowness/offsets.js';
export type { SlownessBuildOptions } from './rom/slowness/plan.js';
export { isSlownessRom, type SlownessRom, type SlownessRomInfo } from './rom/slowness/slowness-rom.js';
export type { Load, SpectrumQuery } from './rom/slowness/query.js';
export { spectrum } from './rom/slowness/spectrum.js';
export { buildRom, type BuildEstimate, type BuildOptions } from './rom/space/build.js';
export type { PartStore } from './rom/space/finished-parts.js';
export { mergeRoms } from './rom/space/merge.js';
export type { Lame } from './soil/lame.js';
export type { TaskPool, WorkOptions } from './support/work.js';
