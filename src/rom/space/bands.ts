// What follows from the wavelengths in a box, before anything is solved.
import { isPlane, waveTypes } from '../../green/waves.js';
import { linspace } from '../../numerics/sequences.js';
import { slowestVelocity } from '../../soil/layers.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import { depthSpans, softestLayers, type Box } from './model.js';
import { partitionLayers } from './partition.js';

/** The shear wavelengths across the box, and down it, that one band's frequencies may span. */
const BAND_WAVELENGTHS = { across: 5, down: 2.5 };
/** The decay across the box may change by exp(this) within a band, since all its frequencies share one set of weights. */
const BAND_DECAY = 1.5;
/** A μ axis multiplies a band's states, so its bands are this many times narrower, and still that much larger. */
const WITH_MU = 2;

/** Shear wavelengths at a frequency, in Hz. */
function wavelengthsIn(box: Box, frequency: number): { across: number; down: number } {
  const layers = softestLayers(box);
  return {
    across: (frequency * box.maxOffset) / slowestVelocity(layers, 0, box.maxDepth),
    down: frequency * depthSpans(box).reduce((time, [top, bottom], i) => time + (bottom - top) / layers[i].cs, 0),
  };
}

/** Bands of equal width. Wide ones make a small file, and narrow ones fast queries. Refuses a box beyond the limits. */
export function bandEdges(box: Box, [low, high]: readonly [number, number]): number[] {
  const { across, down } = wavelengthsIn(box, high);
  const lower = 'or the highest frequency, or use direct stiffness.';
  requireWithinLimit(
    'shear wavelengths across the box',
    Math.round(across),
    limits.romWavelengthsAcross,
    `Lower maxOffset ${lower}`,
  );
  requireWithinLimit(
    'shear wavelengths down the box',
    Math.round(down),
    limits.romWavelengthsDown,
    `Lower maxDepth ${lower}`,
  );
  const inBox = softestLayers(box).slice(0, depthSpans(box).length);
  const decay = 2 * Math.PI * across * Math.max(...inBox.map(({ damping }) => damping));
  const wanted =
    Math.max(across / BAND_WAVELENGTHS.across, down / BAND_WAVELENGTHS.down, decay / BAND_DECAY) *
    (box.lame ? WITH_MU : 1);
  return linspace(low, high, 1 + Math.max(1, Math.ceil((wanted * (high - low)) / high || 0)));
}

/**
 * A block takes `bytes` for each field at three digits and long waves. That grows with the digits to the power
 * `ofDigits`, and by these shares for each wavelength across the box and down a layer. The sharper near field of a
 * point load takes `ofPointLoads` times as much. Fitted to trial sites.
 */
const BLOCK_SIZE = { bytes: 3500, ofDigits: 3.5, across: 0.1, down: 5, ofPointLoads: 2.2 };

/** The size of the file, to within a factor of about 2. */
export function expectedBytes(box: Box, edges: readonly number[]): number {
  const layers = depthSpans(box).length;
  const digits = Math.max(1.5, -Math.log10(box.tolerance));
  const perBlock =
    BLOCK_SIZE.bytes *
    waveTypes[box.wave].radialFields.length *
    (isPlane(box.wave) ? 1 : BLOCK_SIZE.ofPointLoads) *
    (digits / 3) ** BLOCK_SIZE.ofDigits *
    (box.lame ? WITH_MU : 1);
  return edges.slice(1).reduce((bytes, high) => {
    const { across, down } = wavelengthsIn(box, high);
    return (
      bytes +
      partitionLayers(layers).length *
        perBlock *
        (1 + BLOCK_SIZE.across * across) *
        (1 + (BLOCK_SIZE.down * down) / layers)
    );
  }, 0);
}
