import { Option, type Command } from 'commander';
import type { Point } from '../../../src/bem/segment.js';
import { stripFoundation, type Shape } from '../../../src/bem/shapes.js';
import { boxFoundation, cylinderFoundation, isShape3d, type Shape3d } from '../../../src/bem/surface/shapes.js';
import type { Point3d } from '../../../src/bem/surface/vectors.js';
import { ALL_WAVES, isPlane, waveTypes, type AnyWave } from '../../../src/green/waves.js';
import type { GreensProvider } from '../../../src/green/provider.js';
import type { Complex } from '../../../src/numerics/complex.js';
import { matrixOf, type ComplexMatrix } from '../../../src/numerics/matrix.js';
import { chunks, range } from '../../../src/numerics/sequences.js';
import { impedanceError } from '../../../src/ssi/impedance.js';
import { describe, GeometryError, InputError, show } from '../../../src/support/errors.js';
import { groupNames } from '../../formats/gmsh.js';
import { readAnyShapes } from '../../formats/gmsh-shapes.js';
import { impedance } from '../../analysis/impedance.js';
import {
  frequenciesOption,
  parseNumber,
  parseAnyPoint,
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
  wave?: AnyWave;
  frequency: number[];
  halfWidth?: number;
  halfLength?: number;
  radius?: number;
  embedment?: number;
  mesh?: string;
  groups?: string[];
  reference?: Point | Point3d;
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

/** Name, unit, row and column. */
type Entry = readonly [string, string, number, number];

function entry3d(i: number, j: number): Entry {
  const [row, column] = [i, j].map((k) => waveTypes['3d'].rigidMotions[k].name.replace('U', ''));
  return [`K${row}${column}`, ['N/m', 'N', 'N·m'][Number(i > 2) + Number(j > 2)], i, j];
}

/** The pairs of different motions in 3D. Sway and rocking come first, since they couple in any foundation. */
const COUPLINGS = range(6)
  .flatMap((i) => range(i).map((j) => [j, i]))
  .sort(([a, b], [c, d]) => Number(d + c === 4 && c < 2) - Number(b + a === 4 && a < 2) || a - c || b - d);

/** Each distinct entry, and how many of them are left in a symmetric foundation. */
const ENTRIES: Record<AnyWave, { readonly all: readonly Entry[]; readonly symmetric: number }> = {
  psv: {
    all: [
      ['Kxx', 'N/m²', 0, 0],
      ['Kzz', 'N/m²', 1, 1],
      ['Kθθ', 'N', 2, 2],
      ['Kxθ', 'N/m', 0, 2],
      ['Kxz', 'N/m²', 0, 1],
      ['Kzθ', 'N/m', 1, 2],
    ],
    symmetric: 4,
  },
  sh: { all: [['Kyy', 'N/m²', 0, 0]], symmetric: 1 },
  '3d': { all: [...range(6).map((i) => entry3d(i, i)), ...COUPLINGS.map(([i, j]) => entry3d(i, j))], symmetric: 8 },
};
/** In one printed table. */
const ENTRIES_AT_ONCE = { plane: 6, spatial: 3 };

/** An entry below this share of √(|Kii| |Kjj|) is rounding noise, where symmetry makes it zero. */
const VANISHING = 1e-9;
/** m. A section that rises by less is left to the solver, which knows its own tolerance. */
const CLEARLY_ABOVE = 1e-3;

const risesAboveGround = (shape: Shape | Shape3d): boolean =>
  'segments' in shape && shape.segments.some(({ start }) => start[1] < -CLEARLY_ABOVE);

/** `expects3d` is open if neither the flags nor the model fix the wave type. */
async function shapesOf(flags: Flags, expects3d: boolean | undefined): Promise<Shape[] | Shape3d[]> {
  const { halfWidth, halfLength, radius, embedment, mesh, groups } = flags;
  if (mesh !== undefined) {
    const bytes = await readInput(mesh);
    const shapes = readAnyShapes(bytes, groups, expects3d);
    if (expects3d === undefined && shapes.some(risesAboveGround) && groupNames(bytes).surfaces.length > 0)
      throw new GeometryError(
        'The mesh lies in the x–y plane, so it is taken as a 2D section, but it rises above the ground at y = 0. If it is the footprint of a 3D foundation, add --wave 3d. Otherwise keep only what touches the soil.',
      );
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
  if (flags.wave && isPlane(flags.wave) && (radius ?? halfLength) !== undefined)
    throw new InputError(
      `--radius and --half-length make a 3D foundation, but --wave ${flags.wave} expects a 2D strip. Leave out one or the other.`,
    );
  if (radius !== undefined) return [cylinderFoundation({ radius, embedment })];
  if (halfWidth === undefined) {
    throw new InputError(
      'There is no foundation. Give --half-width B (and --embedment E) for a strip, with --half-length L for a box, --radius R for a cylinder, or --mesh FILE.msh.',
    );
  }
  if (halfLength !== undefined) return [boxFoundation({ halfWidth, halfLength, embedment })];
  if (expects3d)
    throw new InputError(
      '--half-width alone makes a 2D strip, where a 3D foundation is expected. Add --half-length for a box, or use a 2D model and wave type.',
    );
  return [stripFoundation({ halfWidth, embedment })];
}

function titleOf({ mesh, halfWidth, halfLength, radius, embedment = 0 }: Flags): string {
  const body =
    radius !== undefined
      ? `a cylinder of radius ${radius} m`
      : halfLength !== undefined
        ? `a box of half-width ${halfWidth} m, half-length ${halfLength} m`
        : `a strip of half-width ${halfWidth} m`;
  return mesh ?? `${body}, embedment ${embedment} m`;
}

function reportOf(flags: Flags, wave: AnyWave, { K, seconds }: Run, direct?: Run): Report {
  const { frequency: frequencies, reference = waveTypes[wave].coordinates.map(() => 0) } = flags;
  const { all, symmetric } = ENTRIES[wave];
  const matrix = (rows: Complex[][]): ComplexMatrix => matrixOf(rows.length, rows.length, (i, j) => rows[i][j]);
  const error =
    direct && K.reduce((worst, one, f) => Math.max(worst, impedanceError(matrix(one), matrix(direct.K[f]))), 0);
  const isSymmetric = flags.mesh === undefined && reference.slice(0, -1).every((value) => value === 0);
  const size = (one: Complex[][], i: number, j: number): number => Math.hypot(...one[i][j]);
  const vanishes = ([, , i, j]: Entry): boolean =>
    !isPlane(wave) && K.every((one) => size(one, i, j) < VANISHING * Math.sqrt(size(one, i, i) * size(one, j, j)));
  const shown = all.filter((entry, index) => index < symmetric || !(isSymmetric || vanishes(entry)));
  const parts = chunks(shown, ENTRIES_AT_ONCE[isPlane(wave) ? 'plane' : 'spatial']);
  const table = (entries: readonly Entry[]): Table => ({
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
  return {
    json: () => ({
      wave,
      frequencies,
      reference,
      K,
      ...(direct && { comparison: { error, seconds, directSeconds: direct.seconds } }),
    }),
    table: () => table(all),
    text: () => parts.map((part) => formatTable(table(part))).join('\n\n') + (comparison ? `\n\n${comparison}` : ''),
    arrays: () => ({
      K: { shape: [K.length, K[0].length, K[0].length], data: Float64Array.from(K.flat(3)), complex: true },
      frequencies: realArray(frequencies),
    }),
    note: isPlane(wave) ? PER_METRE : undefined,
    async plot() {
      const { figure, linePanel } = await import('../plots/index.js');
      return figure(
        `Impedance ${isPlane(wave) ? 'per metre ' : ''}of ${titleOf(flags)}`,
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
    .description('the impedance of a rigid, massless, welded foundation: in 3D, or per metre of an endless strip')
    .addOption(waveOption("3d for a 3D foundation, or else a ROM's own, or else psv", ALL_WAVES))
    .addOption(frequenciesOption())
    .option('--half-width <m>', 'along x, of an endless strip with a rectangular section, or of a box', parseNumber)
    .option('--half-length <m>', 'along y: makes the strip a 3D box', parseNumber)
    .addOption(
      new Option('--radius <m>', 'of an upright 3D cylinder')
        .argParser(parseNumber)
        .conflicts(['halfWidth', 'halfLength']),
    )
    .option('--embedment <m>', 'the depth of its base (default: 0)', parseNumber)
    .addOption(
      new Option('--mesh <file.msh>', 'in their place, a Gmsh mesh of lines (y up) or of a surface (z up)').conflicts([
        'halfWidth',
        'halfLength',
        'radius',
        'embedment',
      ]),
    )
    .option('--groups <names>', "the mesh's physical groups that make the foundation (default: all)", (text) =>
      text.split(',').map((name) => name.trim()),
    )
    .option('--reference <x,z>', 'the point about which it rocks (default: 0,0); in 3D x,y,z', parseAnyPoint)
    .option('--order <degree>', 'of the boundary elements, 0 to 6 (default: 2, and 3 in 3D)', parseNumber)
    .option('--refinement <factor>', 'divides element lengths (default: 1)', parseNumber)
    .option('--compare', 'also solve by direct stiffness, and give the difference and both times')
    .addOption(toleranceOption())
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'each entry against frequency', arrays: 'K' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies, reference, order, refinement } = flags;
    const model = await readModel(path, flags);
    const own = waveOf(model, flags);
    const shapes = await shapesOf(flags, !isPlane(own) || (flags.wave ? false : undefined));
    const wave = isShape3d(shapes[0]) ? '3d' : own;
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
