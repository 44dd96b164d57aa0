import type { SweptRange } from '../green/abilities.js';
import type { Part } from '../green/provider.js';
import type { WaveType } from '../green/waves.js';
import type { ComplexMatrix } from '../numerics/matrix.js';
import type { Confinement } from '../soil/confinement.js';
import type { Ground } from './pieces.js';

/**
 * The displacements U and tractions T = σ·n of unit line loads. Row `source · dofs + load`, column
 * `receiver · dofs + component`, with 2 dofs (x, z) in P-SV and 1 (y) in SH.
 */
export interface KernelBlocks {
  readonly U: ComplexMatrix;
  readonly T: ComplexMatrix;
}

/**
 * The blocks at one frequency. The singular part is the same at all; the remainder, or regular part, is bounded. The next
 * call may overwrite the blocks.
 */
export type BlockSource = (
  part: Part,
  sources: Float64Array,
  receivers: Float64Array,
  normals: Float64Array,
) => KernelBlocks;

/** All that the assembler needs to know of a region's material, be it layered soil or a full space. */
export interface BlockProvider {
  readonly waveType: WaveType;
  /** The directions in which a node moves. */
  readonly dofs: number;
  readonly ground: Ground;
  /** The relative error of the blocks. */
  readonly tolerance: number;
  /** In a sweep of a model with few modes in frequency. */
  readonly swept?: SweptRange;
  /** Throws unless the blocks serve any two points of a box, m. */
  requireCovered(box: { left: number; right: number; top: number; bottom: number }): void;
  /** The shortest shear wavelength between two depths, m. */
  wavelength(frequency: number, top: number, bottom: number): number;
  /** Cp/Cs at a depth; 1 if nothing moves in the plane, so that no volume changes. */
  velocityRatio(z: number): number;
  /** What lies below (`sense` 1) or above (−1) a depth. */
  confinement(z: number, sense: number): readonly Confinement[];
  at(frequency: number): BlockSource;
}
