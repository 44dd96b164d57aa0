import { mediumOf } from '../soil/medium.js';
import { checkMaterial, type Material } from '../soil/profile.js';
import { directWaves, type DirectWave } from './direct-wave.js';
import { distanceOf } from './orientation.js';
import type { AnyWaveProvider, Coverage } from './provider.js';
import { CheckedKernel, checkWaveAndFrequency, type Query } from './queries.js';
import { WAVES, waveTypes, type AnyWave } from './waves.js';

const COVERAGE: Coverage = {
  waves: WAVES,
  pointLoads: true,
  frequency: [0, Infinity],
  depth: [-Infinity, Infinity],
  maxOffset: Infinity,
  tolerance: 1e-9,
  interfaces: [],
};

class FullSpaceKernel<W extends AnyWave> extends CheckedKernel<W> {
  constructor(
    wave: W,
    frequency: number,
    private readonly direct: DirectWave,
  ) {
    super(wave, frequency, COVERAGE, Infinity);
  }

  protected answer({ sources, receivers, part, out }: Query): void {
    const { pairLength, coordinates, radialLength, orient } = waveTypes[this.wave];
    const step = coordinates.length;
    const radial = new Float64Array(radialLength);
    for (let s = 0, at = 0; s < sources.length; s += step) {
      for (let r = 0; r < receivers.length; r += step, at += pairLength) {
        const dx = receivers[r] - sources[s];
        const dy = step > 2 ? receivers[r + 1] - sources[s + 1] : 0;
        for (let i = 0; i < radial.length; i++) radial[i] = 0;
        this.direct.add(part, distanceOf(dx, dy), receivers[r + step - 1] - sources[s + step - 1], radial, 0);
        if (part !== 'singular') this.direct.addConstant(radial, 0);
        orient(radial, 0, dx, dy, out, at);
      }
    }
  }
}

/** The closed-form Green's functions of an unbounded homogeneous medium. */
export function fullSpace(material: Material): AnyWaveProvider {
  const medium = mediumOf(checkMaterial(material, 'The full space'));
  return {
    coverage: COVERAGE,
    wavelength: (frequency) => medium.cs / frequency,
    at<W extends AnyWave>(wave: W, frequency: number) {
      checkWaveAndFrequency(COVERAGE, false, wave, frequency);
      return new FullSpaceKernel(wave, frequency, directWaves[wave](medium, 2 * Math.PI * frequency));
    },
  };
}
