import { writeCsv } from 'soilgreen';
import type { Sweep } from '../protocol.js';
import { insertionLoss } from './format.js';

const ENTRIES = {
  psv: [
    ['Kxx', 'N/m²', 0, 0],
    ['Kzz', 'N/m²', 1, 1],
    ['Kθθ', 'N', 2, 2],
    ['Kxθ', 'N/m', 0, 2],
  ],
  sh: [['Kyy', 'N/m²', 0, 0]],
  '3d': [
    ['Kxx', 'N/m', 0, 0],
    ['Kyy', 'N/m', 1, 1],
    ['Kzz', 'N/m', 2, 2],
    ['Krxrx', 'N·m', 3, 3],
    ['Kryry', 'N·m', 4, 4],
    ['Krzrz', 'N·m', 5, 5],
    ['Kxry', 'N', 0, 4],
    ['Kyrx', 'N', 1, 3],
  ],
} as const;

const csvOf = (header: string[], rows: number[][]): Blob => new Blob([writeCsv(header, rows)], { type: 'text/csv' });

/** The receiver's velocities, or one provider's impedances in the columns of `soilgreen impedance`. */
export function sweepCsv(sweep: Sweep, provider: 'rom' | 'direct'): Blob {
  if (sweep.receiver) {
    const { velocity, bare } = sweep.receiver;
    return csvOf(
      ['f [Hz]', '|vz| [m/s]', ...(bare ? ['|vz| without the barrier [m/s]', 'Insertion loss [dB]'] : [])],
      velocity.map((v, f) => [sweep.frequencies[f], v, ...(bare ? [bare[f], insertionLoss(v, bare[f])] : [])]),
    );
  }
  const entries = ENTRIES[sweep.wave];
  const header = ['f [Hz]', ...entries.flatMap(([name, unit]) => [`Re ${name} [${unit}]`, `Im ${name} [${unit}]`])];
  const rows = sweep[provider]!.K.map((K, f) => [sweep.frequencies[f], ...entries.flatMap(([, , i, j]) => K[i][j])]);
  return csvOf(header, rows);
}
