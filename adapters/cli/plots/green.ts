import { isPlane, waveTypes, type AnyWave } from '../../../src/green/waves.js';
import { range } from '../../../src/numerics/sequences.js';
import { show } from '../../../src/support/errors.js';
import { figure } from './figure.js';
import { linePanel } from './lines.js';

export interface GreenValues {
  readonly wave: AnyWave;
  readonly frequencies: number[];
  readonly sources: number[][];
  readonly receivers: number[][];
  /** `[frequency][source][receiver][component][load][re, im]`. */
  readonly values: Float64Array;
}

const PLOTTED_CURVES = 10;

/** Displacement amplitudes against frequency, or along the receivers if there are more of those. */
export function greenFigure({ wave, frequencies, sources, receivers, values }: GreenValues): string {
  const { components, loads, pairLength, coordinates } = waveTypes[wave];
  const alongReceivers = receivers.length > frequencies.length;
  const varies = (axis: number): boolean => receivers.some((receiver) => receiver[axis] !== receivers[0][axis]);
  const coordinate = Math.max(0, range(coordinates.length).findIndex(varies));
  const curves = sources.flatMap((source, s) =>
    alongReceivers
      ? frequencies.map((frequency, f) => ({
          label: `(${source}) at ${show(frequency)} Hz`,
          pair: (r: number) => (f * sources.length + s) * receivers.length + r,
        }))
      : receivers.map((receiver, r) => ({
          label: `(${source}) to (${receiver})`,
          pair: (f: number) => (f * sources.length + s) * receivers.length + r,
        })),
  );
  const x = alongReceivers ? receivers.map((receiver) => receiver[coordinate]) : frequencies;
  const panels = range(loads.length ** 2).map((field) =>
    linePanel(
      `${components[Math.floor(field / loads.length)]} under load ${loads[field % loads.length]}`,
      { label: alongReceivers ? `receiver ${coordinates[coordinate]} [m]` : 'frequency [Hz]' },
      { label: isPlane(wave) ? '|u| [m per N/m]' : '|u| [m/N]' },
      curves.slice(0, PLOTTED_CURVES).map(({ label, pair }) => {
        const at = (i: number): number => pair(i) * pairLength + 2 * field;
        return { label, x, y: x.map((_, i) => Math.hypot(values[at(i)], values[at(i) + 1])) };
      }),
    ),
  );
  return figure(
    `Displacements under unit ${isPlane(wave) ? 'line' : 'point'} loads${curves.length > PLOTTED_CURVES ? `: the first ${PLOTTED_CURVES} of ${curves.length} curves` : ''}`,
    panels,
    loads.length,
  );
}
