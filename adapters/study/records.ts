// What drives a study in time: an accelerogram, or a force history.
import { range } from '../../src/numerics/sequences.js';
import type { ForceHistory } from '../../src/ssi/record.js';
import type { TimeHistoryOptions } from '../analysis/seismic.js';
import { readForceHistory } from '../formats/force-history.js';
import { readAccelerogram } from '../formats/index.js';
import { fromFile, type Reader } from './reader.js';
import type { Study } from './study.js';

/** Ten in a cycle at the highest frequency that a half-sine needs, so that no peak falls far between two. */
const STEPS_PER_PULSE = 64;

/** It starts after a rest as long as itself, which holds the little that hysteretic damping lets arrive early. */
function pulseOf(shape: 'half-sine' | 'haversine', duration: number): ForceHistory {
  const values = range(2 * STEPS_PER_PULSE + 1).map(
    (i) => Math.max(0, -Math.sin((Math.PI * i) / STEPS_PER_PULSE)) ** (shape === 'haversine' ? 2 : 1),
  );
  return { timeStep: duration / STEPS_PER_PULSE, values };
}

export async function recordOf(study: Study, reader: Reader): Promise<TimeHistoryOptions | undefined> {
  const { onWarning } = reader;
  if (study.accelerogram !== undefined) {
    const given = typeof study.accelerogram === 'string' ? { file: study.accelerogram } : study.accelerogram;
    const { file, maxFrequency, tolerance, ...options } = given;
    const accelerogram = await fromFile(reader, file, (bytes) => readAccelerogram(bytes, { ...options, onWarning }));
    return { accelerogram, maxFrequency, tolerance };
  }
  if (study.forceHistory === undefined) return undefined;
  const whole = typeof study.forceHistory === 'string' ? { file: study.forceHistory } : study.forceHistory;
  const { maxFrequency, tolerance, ...given } = whole;
  if ('pulse' in given) return { forceHistory: pulseOf(given.pulse, given.duration), maxFrequency, tolerance };
  if ('values' in given) return { forceHistory: given, maxFrequency, tolerance };
  const { file, ...options } = given;
  const forceHistory = await fromFile(reader, file, (bytes) => readForceHistory(bytes, { ...options, onWarning }));
  return { forceHistory, maxFrequency, tolerance };
}
