import { mediumOf } from '../soil/medium.js';
import { checkMaterial, type Material } from '../soil/profile.js';
import { DirectWave } from './direct-wave.js';
import { layouts, WAVES, type Wave } from './fields.js';
import type { Coverage, GreensProvider } from './provider.js';
import { CheckedKernel, checkWaveAndFrequency, type Query } from './queries.js';

const COVERAGE: Coverage = {
  waves: WAVES,
  frequency: [0, Infinity],
  depth: [-Infinity, Infinity],
  maxOffset: Infinity,
  tolerance: 1e-9,
  interfaces: [],
};

class FullSpaceKernel extends CheckedKernel {
  constructor(
    wave: Wave,
    frequency: number,
    private readonly direct: DirectWave,
  ) {
    super(wave, frequency, COVERAGE, Infinity);
  }

  protected answer({ sources, receivers, part, out }: Query): void {
    const { pairLength } = layouts[this.wave];
    for (let s = 0, at = 0; s < sources.length; s += 2) {
      for (let r = 0; r < receivers.length; r += 2, at += pairLength) {
        this.direct.add(part, receivers[r] - sources[s], receivers[r + 1] - sources[s + 1], out, at);
        if (part !== 'singular') this.direct.addConstant(out, at);
      }
    }
  }
}

/** The closed-form Green's functions of an unbounded homogeneous medium. */
export function fullSpace(material: Material): GreensProvider {
  const medium = mediumOf(checkMaterial(material, 'The full space'));
  return {
    coverage: COVERAGE,
    wavelength: (frequency) => medium.cs / frequency,
    at(wave, frequency) {
      checkWaveAndFrequency(COVERAGE, false, wave, frequency);
      return new FullSpaceKernel(wave, frequency, new DirectWave(wave, medium, 2 * Math.PI * frequency));
    },
  };
}
