import { writeCsv } from 'soilgreen';
import type { Sweep } from '../protocol.js';

const ENTRIES = {
  psv: [
    ['Kxx', 'N/m²', 0, 0],
    ['Kzz', 'N/m²', 1, 1],
    ['Kθθ', 'N', 2, 2],
    ['Kxθ', 'N/m', 0, 2],
  ],
  sh: [['Kyy', 'N/m²', 0, 0]],
} as const;

/** One provider's impedances, in the columns of `soilgreen impedance`. */
export function sweepCsv(sweep: Sweep, provider: 'rom' | 'direct'): Blob {
  const entries = ENTRIES[sweep.wave];
  const header = ['f [Hz]', ...entries.flatMap(([name, unit]) => [`Re ${name} [${unit}]`, `Im ${name} [${unit}]`])];
  const rows = sweep[provider]!.K.map((K, f) => [sweep.frequencies[f], ...entries.flatMap(([, , i, j]) => K[i][j])]);
  return new Blob([writeCsv(header, rows)], { type: 'text/csv' });
}
