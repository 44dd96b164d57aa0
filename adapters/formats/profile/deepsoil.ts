// DEEPSOIL's .dp files, which are made of pairs "[KEY]:[value]".
import { describe, FileError } from '../../../src/support/errors.js';
import type { Row, Table } from '../table.js';

const LABELS: Record<string, string[]> = {
  METRIC: ['thickness (m)', 'unit weight (kN/m3)', 'Vs (m/s)'],
  ENGLISH: ['thickness (ft)', 'unit weight (pcf)', 'Vs (ft/s)'],
};
const COLUMNS: Record<string, number> = { THICKNESS: 0, WEIGHT: 1, UNIT_WEIGHT: 1, SHEAR: 2, SS_DAMP: 3, DAMPING: 3 };

function unreadable(problem: string): FileError {
  return new FileError(
    `The file is a DEEPSOIL profile, but ${problem}. ` +
      'Convert it: copy the thickness, unit weight, Vs and damping of its layers into a CSV file, with their units.',
  );
}

/** The small-strain properties in a DEEPSOIL profile as a table with a header, or undefined for any other text. */
export function deepsoilTable(text: string): Table | undefined {
  if (!/^\s*\[(FILE_VERSION|NUM_LAYERS|LAYER|ANALYSIS_\w+)\] *: *\[/im.test(text)) return undefined;
  const settings = new Map<string, string>();
  const rows: (Row & { cells: string[] })[] = [];
  let cells: string[] = [];
  text.split('\n').forEach((line, index) => {
    for (const [, key, value] of line.toUpperCase().matchAll(/\[(\w+)\] *: *\[([^[\]]*)\]/g)) {
      settings.set(key, value.trim());
      if (key === 'LAYER' || key === 'HALFSPACE') {
        cells = [key === 'LAYER' ? '' : value.includes('RIGID') ? 'rigid' : 'halfspace', '', '', ''];
        if (value !== 'TOP_OF_ROCK') rows.push({ line: index + 1, cells });
      }
      // The damping curves of a layer use the key DAMPING too.
      else if (key in COLUMNS && (key !== 'DAMPING' || cells[0] === 'halfspace') && cells[0] !== 'rigid')
        cells[COLUMNS[key]] ||= value.trim();
    }
  });
  const [units, shear = 'VELOCITY', count] = ['UNITS', 'SHEAR_TYPE', 'NUM_LAYERS'].map((key) => settings.get(key));
  const layers = rows.length - Number(settings.has('HALFSPACE'));
  if (count !== undefined && Number(count) !== layers)
    throw unreadable(`it announces ${count} layers and holds ${layers}`);
  if (layers === 0) throw unreadable('it has no [LAYER]');
  if (shear !== 'VELOCITY') throw unreadable(`its [SHEAR_TYPE] is ${describe(shear)}, not VELOCITY`);
  const labels = LABELS[units ?? ''];
  if (!labels)
    throw unreadable(units ? `its [UNITS] are ${describe(units)}, not METRIC or ENGLISH` : 'it has no [UNITS]');
  return { rows: [{ line: 0, cells: [...labels, 'damping (ratio)'] }, ...rows] };
}
