// Reruns the examples of Farooq et al. (arXiv 2603.19080) on their full grids, on one thread, and prints Markdown tables.
//   npm run paper [-- accuracy time memory fields mu physics enrichment] [-- --images DIRECTORY]
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { buildSlownessRom, directStiffness, spectrum } from 'soilgreen';
import { figure } from '#adapters/cli/plots/figure.js';
import { linePanel } from '#adapters/cli/plots/lines.js';
import { romDispersionPanel, wavefieldPanels } from '#adapters/cli/plots/slowness.js';
import { argmax, linspace, logspace, range } from '#src/numerics/sequences.js';
import { withLame } from '#src/soil/lame.js';
import { layersOf } from '#src/soil/layers.js';
import { ExactSpectrum } from '#src/stiffness/exact-spectrum.js';
import { groeneHart, stratum } from '../helpers/sites.js';
import { spectrumErrors, worstWavefieldError } from '../helpers/slowness.js';
import { race as raceBy } from './measure.js';

/** Processor time in ms, the compiler's and the garbage collector's threads included. */
function clock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
const race = (contenders, rounds, warmUps = 1) => raceBy(contenders, rounds, warmUps, clock);

function example(name, profile, wave, highest, paper) {
  const [cs, depths] = profile === stratum ? [100, linspace(0, 20, 101)] : [50, linspace(0, 28, 561)];
  const frequencies = linspace(0.025, highest, 40 * highest);
  const grid = {
    wave,
    load: wave === 'sh' ? 'y' : 'z',
    frequencies,
    slownesses: logspace(0.01 / cs, 10 / cs, 1500),
    depths,
  };
  return { name, profile, grid, paper };
}

/** The paper's figures at 40 modes: its plain error, MB in slowness and in space, and offline, online and full-order s. */
const examples = [
  example('Stratum SH', stratum, 'sh', 15, { error: 'none', mb: [1.7, 1.9], seconds: [947, 0.55, 15] }),
  example('Stratum P-SV', stratum, 'psv', 15, { error: 'none', mb: [2.5, 48], seconds: [12072, 1.5, 23.7] }),
  example('Groene Hart SH', groeneHart, 'sh', 10, { error: '2%', mb: [2.2, 62], seconds: [5715, 1.7, 76] }),
  example('Groene Hart P-SV', groeneHart, 'psv', 5, { error: '45%', mb: [2.7, 97.2], seconds: [10181, 1.8, 82.3] }),
];
const RANK_40 = { maxRank: 40 };
const TOLERANCE = { tolerance: 1e-3 };

const percent = (share) => `${Number((100 * share).toPrecision(2))}%`;
const seconds = (ms) => Number((ms / 1000).toPrecision(2));
const megabytes = ({ info }) => (info.bytes / 1e6).toFixed(2);
const ranks = ({ info }) => info.ranks.slice(0, -1).join(', ');
const build = ({ profile, grid }, options) => buildSlownessRom(profile, { ...grid, ...options });

async function table(title, header, items, rowOf) {
  console.log(`\n${title}\n\n| ${header.join(' | ')} |\n|${' --- |'.repeat(header.length)}`);
  for (const item of items) console.log(`| ${[item.name, ...(await rowOf(item))].join(' | ')} |`);
}

/** The whole tensor by the fastest solver we have, a frequency at a time into one buffer, so that memory costs nothing. */
function fullOrder({ profile, grid }) {
  const strata = layersOf(profile);
  const solver = new ExactSpectrum(strata, { ...grid, sources: [0], loads: [grid.wave === 'sh' ? 0 : 1] });
  const slab = new Float64Array(solver.length * grid.slownesses.length);
  for (const frequency of grid.frequencies) solver.addGrid(strata, [frequency], grid.slownesses, slab.fill(0));
}

function online(rom, grid) {
  for (const frequency of grid.frequencies) spectrum(rom, { ...grid, frequencies: [frequency] });
}

/** Runs this file in a new process, for what a warm one would hide: compiling, and peak memory. */
const afresh = (item, job) =>
  JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--job', `${examples.indexOf(item)}:${job}`]),
  );
const jobs = { rank: (item) => build(item, RANK_40), tolerance: (item) => build(item, TOLERANCE), full: fullOrder };

function peaksOf(rom, grid) {
  const values = spectrum(rom, { ...grid, slownesses: [grid.slownesses[0]], depths: [0] });
  const last = values.length / grid.frequencies.length - 2;
  const sizes = grid.frequencies.map((_, f) =>
    Math.hypot(...values.subarray(f * (last + 2) + last, (f + 1) * (last + 2))),
  );
  return grid.frequencies.filter(
    (_, f) =>
      sizes[f] > 3 * Math.min(...sizes.slice(Math.max(0, f - 20), f + 20)) &&
      sizes[f] > sizes[f - 1] &&
      sizes[f] > sizes[f + 1],
  );
}

function surfaceWavelength(rom, frequency) {
  const slownesses = linspace(0.0101, 0.012, 2000);
  const values = spectrum(rom, { frequencies: [frequency], slownesses, depths: [0] });
  return (
    1 / (frequency * slownesses[argmax(slownesses.map((_, p) => Math.hypot(values[4 * p + 2], values[4 * p + 3])))])
  );
}

const sections = {
  async accuracy() {
    const header = ['Rank 40', 'Error', 'Plain error', "Paper's plain error", 'MB', "Paper's MB, slowness and space"];
    await table('Over every entry of the grid, against exact direct stiffness.', header, examples, async (item) => {
      const rom = await build(item, RANK_40);
      const { weighted, plain } = spectrumErrors(rom, item.profile, item.grid);
      return [percent(weighted), percent(plain), item.paper.error, megabytes(rom), item.paper.mb.join(', ')];
    });
  },

  async time() {
    const header = [
      'Rank 40, s',
      'Offline',
      'Online',
      'Full order',
      'Offline / full',
      'The same, first run',
      "Paper's offline, online, full order",
      "Paper's offline / full",
    ];
    await table(
      'Medians of three runs after one untimed; the first run is in a new process.',
      header,
      examples,
      async (item) => {
        const { offline, full } = await race({ offline: () => build(item, RANK_40), full: () => fullOrder(item) }, 3);
        const { evaluated } = await race({ evaluated: () => online(offline.result, item.grid) }, 1, 0);
        const first = range(3)
          .map(() => afresh(item, 'rank').ms / afresh(item, 'full').ms)
          .sort((a, b) => a - b)[1];
        const { seconds: paper } = item.paper;
        return [
          ...[offline, evaluated, full].map(({ ms }) => seconds(ms)),
          (offline.ms / full.ms).toFixed(2),
          first.toFixed(2),
          paper.join(', '),
          Math.round(paper[0] / paper[2]),
        ];
      },
    );
  },

  async memory() {
    const header = ['Tolerance 1e-3', 'Error', 'Ranks (f, p, z)', 'MB', 'Offline, s', 'Peak memory, MB'];
    await table('Over every entry of the grid; time and memory of a new process.', header, examples, async (item) => {
      const [rom, { ms, peak }] = [await build(item, TOLERANCE), afresh(item, 'tolerance')];
      const { weighted } = spectrumErrors(rom, item.profile, item.grid);
      return [weighted.toExponential(1), ranks(rom), megabytes(rom), seconds(ms), Math.round(peak)];
    });
  },

  async fields() {
    const header = [
      'Tolerance 1e-3',
      'Worst error',
      'Frequencies with offsets',
      'Offsets at the highest, m',
      'Map by ROM, ms',
      'By direct stiffness, ms',
    ];
    const title =
      'Displacements at every tenth frequency over all claimed offsets, and a map of 250 offsets to 50 m at the highest.';
    await table(title, header, examples, async (item) => {
      const { profile, grid } = item;
      const rom = await build(item, TOLERANCE);
      const tried = grid.frequencies.filter((_, i) => i % 10 === 9);
      const claimed = tried.filter((frequency) => rom.offsets(frequency).displacement);
      const worst = Math.max(...claimed.map((frequency) => worstWavefieldError(rom, frequency)));
      const highest = grid.frequencies.at(-1);
      const offsets = rom.offsets(highest).displacement;
      const points = linspace(offsets[0], Math.min(50, offsets[1]), 250).flatMap((x) =>
        grid.depths.flatMap((z) => [x, z]),
      );
      const maps = await race(
        {
          rom: () => rom.wavefield(highest, [0, 0], points),
          direct: () => directStiffness(profile).at(grid.wave, highest).matrix([0, 0], points),
        },
        3,
      );
      return [
        percent(worst),
        `${claimed.length} of ${tried.length}`,
        offsets.join(' to '),
        ...[maps.rom, maps.direct].map(({ ms }) => Math.round(ms)),
      ];
    });
  },

  async mu() {
    const header = [
      'μ from 18 to 26 MPa',
      'Worst error',
      'Ranks (μ, f, p, z)',
      'MB',
      'Offline, online, full order, s',
      "Paper's MB",
      "Paper's s",
    ];
    const papers = { sh: [0.52, '140, 0.08, 0.07'], psv: [0.75, '229, 0.03, 0.08'] };
    await table(
      'At 10 Hz and tolerance 1e-3, at two values within each gap between the 21 samples.',
      header,
      examples.slice(0, 2),
      async (item) => {
        const grid = { ...item.grid, frequencies: [10] };
        const samples = linspace(18e6, 26e6, 21);
        const { offline } = await race(
          { offline: () => buildSlownessRom(stratum, { ...grid, lame: { layer: 1, mu: [18e6, 26e6] } }) },
          3,
        );
        const rom = offline.result;
        const between = samples.slice(1).flatMap((mu) => [mu - 0.13e6, mu - 0.31e6]);
        const errors = between.map(
          (mu) => spectrumErrors(rom.withLame({ mu }), withLame(stratum, 1, { mu }), grid).weighted,
        );
        const { evaluated, full } = await race(
          {
            evaluated: () => samples.forEach((mu) => online(rom.withLame({ mu }), grid)),
            full: () => samples.forEach((mu) => fullOrder({ profile: withLame(stratum, 1, { mu }), grid })),
          },
          3,
        );
        return [
          percent(Math.max(...errors)),
          ranks(rom),
          megabytes(rom),
          [offline, evaluated, full].map(({ ms }) => seconds(ms)).join(', '),
          ...papers[grid.wave],
        ];
      },
    );
  },

  async physics(save) {
    const roms = [];
    for (const item of examples) roms.push(await build(item, TOLERANCE));
    const peaks = (i) =>
      peaksOf(roms[i], examples[i].grid)
        .slice(0, 2)
        .map((f) => `${Number(f.toFixed(3))} Hz`)
        .join(', ');
    const facts = [
      { name: 'SH resonances', row: [peaks(0), '1.25 Hz, 3.75 Hz'] },
      { name: 'Vertical resonances', row: [peaks(1), '2.5 Hz, 7.5 Hz'] },
      { name: 'Rayleigh wavelength at 10 Hz', row: [`${surfaceWavelength(roms[1], 10).toFixed(2)} m`, '9.3 m'] },
    ];
    await table(
      'Peaks of the surface spectrum at tolerance 1e-3.',
      ['Stratum', 'ROM', 'Theory'],
      facts,
      ({ row }) => row,
    );
    for (const [i, frequency, file] of [
      [1, 10, 'stratum'],
      [2, 7.5, 'groene-hart'],
    ]) {
      save(file, figure(examples[i].name, [romDispersionPanel(roms[i]), wavefieldPanels(roms[i], frequency).at(-1)]));
    }
  },

  async enrichment(save) {
    const kinds = ['error', 'residual', 'galerkin', 'pgd'];
    const panels = [];
    await table(
      'Stored error at rank 40, and seconds to build.',
      ['Enrichment', ...kinds],
      [examples[1], examples[3]],
      async (item) => {
        const runs = await race(
          Object.fromEntries(kinds.map((enrichment) => [enrichment, () => build(item, { ...RANK_40, enrichment })])),
          1,
          0,
        );
        const curves = kinds.map((label) => {
          const { history } = runs[label].result.info;
          return { label, x: history.map(({ rank }) => rank), y: history.map(({ error }) => error) };
        });
        panels.push(linePanel(item.name, { label: 'rank' }, { label: 'relative error', log: true }, curves));
        return kinds.map((kind) => `${percent(runs[kind].result.info.error)}, ${seconds(runs[kind].ms)} s`);
      },
    );
    save('enrichment', figure('Error against rank, before truncation', panels));
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { images: { type: 'string' }, job: { type: 'string' } },
});
if (values.job) {
  const [index, job] = values.job.split(':');
  const started = clock();
  await jobs[job](examples[index]);
  console.log(JSON.stringify({ ms: clock() - started, peak: process.resourceUsage().maxRSS / 1024 }));
} else {
  const unknown = positionals.find((name) => !Object.hasOwn(sections, name));
  if (unknown) throw new Error(`There is no section ${unknown}. Choose from ${Object.keys(sections).join(', ')}.`);
  const save = (name, svg) => {
    if (!values.images) return;
    mkdirSync(values.images, { recursive: true });
    writeFileSync(join(values.images, `paper-${name}.svg`), svg);
  };
  for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) await sections[name](save);
}
