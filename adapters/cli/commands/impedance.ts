import { Option, type Command } from 'commander';
import { stripFoundation, type Shape } from '../../../src/bem/shapes.js';
import type { Wave } from '../../../src/green/fields.js';
import type { GreensProvider } from '../../../src/green/provider.js';
import type { Complex } from '../../../src/numerics/complex.js';
import { matrixOf, type ComplexMatrix } from '../../../src/numerics/matrix.js';
import { impedanceError } from '../../../src/ssi/impedance.js';
import { describe, InputError, show } from '../../../src/support/errors.js';
import { readShapes } from '../../formats/gmsh-shapes.js';
import { impedance } from '../../analysis/impedance.js';
import {
  frequenciesOption,
  parseNumber,
  parsePoint,
  threadsOption,
  toleranceOption,
  waveOption,
} from '../arguments.js';
import { addModelArgument, isRom, providerOf, readInput, readModel, waveOf } from '../model.js';
import {
  addOutputOptions,
  emit,
  PER_METRE,
  warnOnStderr,
  formatFacts,
  formatTable,
  realArray,
  type OutputFlags,
  type Report,
  type Table,
} from '../output.js';
import type { Series } from '../plots/lines.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  wave?: Wave;
  frequency: number[];
  halfWidth?: number;
  embedment?: number;
  mesh?: string;
  groups?: string[];
  reference?: [number, number];
  order?: number;
  refinement?: number;
  compare?: boolean;
  tolerance?: number;
  threads?: number;
}

interface Run {
  readonly K: Complex[][][];
  readonly seconds: number;
}

/** Name, unit, row and column of each distinct entry; the last two vanish for a symmetric foundation. */
const ENTRIES: Record<Wave, readonly (readonly [string, string, number, number])[]> = {
  psv: [
    ['Kxx', 'N/m²', 0, 0],
    ['Kzz', 'N/m²', 1, 1],
    ['Kθθ', 'N', 2, 2],
    ['Kxθ', 'N/m', 0, 2],
    ['Kxz', 'N/m²', 0, 1],
    ['Kzθ', 'N/m', 1, 2],
  ],
  sh: [['Kyy', 'N/m²', 0, 0]],
};

async function shapesOf({ halfWidth, embedment, mesh, groups }: Flags): Promise<Shape[]> {
  if (mesh !== undefined) {
    const shapes = readShapes(await readInput(mesh), { groups });
    if (!groups && shapes.length > 1) {
      const names = shapes.slice(0, 10).map(({ name }) => describe(name));
      warnOnStderr({
        name: 'AssumptionWarning',
        message: `All ${shapes.length} groups of the mesh (${names.join(', ')}) move as one body. If some are not the foundation, name those that are with --groups.`,
      });
    }
    return shapes;
  }
  if (groups) throw new InputError('--groups names parts of a mesh. Give --mesh FILE.msh too, or leave it out.');
  if (halfWidth === undefined)
    throw new InputError('There is no foundation. Give --half-width B (and --embedment E), or --mesh FILE.msh.');
  return [stripFoundation({ halfWidth, embedment })];
}

function reportOf(flags: Flags, wave: Wave, { K, seconds }: Run, direct?: Run): Report {
  const { frequency: frequencies, reference = [0, 0] } = flags;
  const matrix = (rows: Complex[][]): ComplexMatrix => matrixOf(rows.length, rows.length, (i, j) => rows[i][j]);
  const error =
    direct && K.reduce((worst, one, f) => Math.max(worst, impedanceError(matrix(one), matrix(direct.K[f]))), 0);
  const shown = flags.mesh === undefined && reference[0] === 0 ? ENTRIES[wave].slice(0, 4) : ENTRIES[wave];
  const table = (entries: typeof shown): Table => ({
    header: ['f [Hz]', ...entries.flatMap(([name, unit]) => [`Re ${name} [${unit}]`, `Im ${name} [${unit}]`])],
    rows: frequencies.map((frequency, f) => [frequency, ...entries.flatMap(([, , i, j]) => K[f][i][j])]),
  });
  const comparison =
    direct &&
    formatFacts([
      ['ROM', `${seconds.toFixed(2)} s for ${frequencies.length} frequencies`],
      ['Direct stiffness', `${direct.seconds.toFixed(2)} s, ${(direct.seconds / seconds).toFixed(1)} times as long`],
      ['Largest difference', `${show(100 * error!, 2)}% of √(|Kii| |Kjj|)`],
    ]);
  const curves = (run: Run, i: number, j: number, labels: string[], style?: Series['style']): Series[] =>
    labels.map((label, part) => ({ label, style, x: frequencies, y: run.K.map((one) => one[i][j][part]) }));
  const title = flags.mesh ?? `a strip of half-width ${flags.halfWidth} m, embedment ${flags.embedment ?? 0} m`;
  return {
    json: () => ({
      wave,
      frequencies,
      reference,
      K,
      ...(direct && { comparison: { error, seconds, directSeconds: direct.seconds } }),
    }),
    table: () => table(ENTRIES[wave]),
    text: () => formatTable(table(shown)) + (comparison ? `\n\n${comparison}` : ''),
    arrays: () => ({
      K: { shape: [K.length, K[0].length, K[0].length], data: Float64Array.from(K.flat(3)), complex: true },
      frequencies: realArray(frequencies),
    }),
    note: PER_METRE,
    async plot() {
      const { figure, linePanel } = await import('../plots/index.js');
      return figure(
        `Impedance per metre of ${title}`,
        shown.map(([name, unit, i, j]) =>
          linePanel(name, { label: 'frequency [Hz]' }, { label: unit }, [
            ...curves({ K, seconds }, i, j, ['real part', 'imaginary part']),
            ...(direct ? curves(direct, i, j, ['direct stiffness', 'direct stiffness'], 'reference') : []),
          ]),
        ),
      );
    },
  };
}

export function addImpedance(program: Command): void {
  const command = program
    .command('impedance')
    .description('the impedance of a rigid, massless, welded foundation, per metre of an endless strip')
    .addOption(waveOption())
    .addOption(frequenciesOption())
    .option('--half-width <m>', 'of an endless strip with a rectangular section', parseNumber)
    .option('--embedment <m>', 'the depth of its base (default: 0)', parseNumber)
    .addOption(
      new Option('--mesh <file.msh>', 'a Gmsh line mesh (y up) in place of the strip').conflicts([
        'halfWidth',
        'embedment',
      ]),
    )
    .option('--groups <names>', "the mesh's physical groups that make the foundation (default: all)", (text) =>
      text.split(',').map((name) => name.trim()),
    )
    .option('--reference <x,z>', 'the point about which it rocks (default: 0,0)', parsePoint)
    .option('--order <degree>', 'of the boundary elements, 0 to 6 (default: 2)', parseNumber)
    .option('--refinement <factor>', 'divides element lengths (default: 1)', parseNumber)
    .option('--compare', 'also solve by direct stiffness, and give the difference and both times')
    .addOption(toleranceOption())
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'each entry against frequency', arrays: 'K' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies, reference, order, refinement } = flags;
    const [model, shapes] = [await readModel(path, flags), await shapesOf(flags)];
    const wave = waveOf(model, flags);
    if (flags.compare && !isRom(model))
      throw new InputError(
        `--compare sets a ROM against direct stiffness, but ${path} is a profile. Give a ROM, or leave it out.`,
      );
    const long = !flags.compare && frequencies.length >= (isRom(model) ? 1000 : 100);
    const run = (label: string, soil: GreensProvider): Promise<Run> =>
      withWork(label, flags.threads, long, async (work) => {
        const started = performance.now();
        const K = await impedance(soil, shapes, {
          ...work,
          wave,
          frequencies,
          reference,
          mesh: { order, refinement },
          onWarning: warnOnStderr,
        });
        return { K, seconds: (performance.now() - started) / 1000 };
      });
    const exact = flags.compare && isRom(model) ? providerOf(model.profile, flags.tolerance) : undefined;
    const result = await run('Impedance', providerOf(model, exact ? undefined : flags.tolerance));
    const direct = exact && (await run('Direct stiffness', exact));
    await emit(reportOf(flags, wave, result, direct), flags);
  });
}
