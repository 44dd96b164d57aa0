// npm run bench [-- --json --only SITE] [CASE…]. Each case runs in a process of its own, which gives its peak memory.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildRom, cpuBackend } from 'soilgreen';
import { saveRom } from 'soilgreen/node';
import { formatTable } from '#adapters/cli/output.js';
import { cold, studies } from './cases/commands.js';
import { foundations3d } from './cases/foundations-3d.js';
import { python } from './cases/languages.js';
import { pointLoads } from './cases/point-loads.js';
import { product } from './cases/product.js';
import { load, matrix, memory, scaling } from './cases/queries.js';
import { solids } from './cases/solids.js';
import { sweep, threads } from './cases/sweeps.js';
import { box, sites } from './measure.js';

const cases = {
  cold,
  studies,
  product,
  pointLoads,
  sweep,
  matrix,
  load,
  scaling,
  memory,
  threads,
  python,
  solids,
  foundations3d,
};
const { values, positionals } = parseArgs({
  options: { json: { type: 'boolean' }, site: { type: 'string' }, only: { type: 'string' }, rom: { type: 'string' } },
  allowPositionals: true,
});

async function runAll(folder) {
  const results = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(cases)) {
    if (!cases[name]) throw new Error(`There is no case "${name}". The cases are ${Object.keys(cases).join(', ')}.`);
    for (const site of ['studies', 'product', 'pointLoads', 'solids', 'foundations3d'].includes(name)
      ? ['']
      : Object.keys(sites)) {
      if (site && !site.includes(values.only ?? '')) continue;
      console.error(`Measuring ${name} ${site}`);
      const path = join(folder, `${site}.rom`);
      if (site && !['cold', 'sweep'].includes(name) && !existsSync(path))
        await saveRom(await buildRom(sites[site].profile, { frequency: sites[site].frequency, ...box }), path);
      const args = ['--expose-gc', process.argv[1], name, `--site=${site}`, `--rom=${path}`];
      results.push({ case: name, site, ...JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) });
    }
  }
  return results;
}

function print(machine, results) {
  const digits = (value) => (value === undefined ? '' : String(Number(value.toPrecision(3))));
  const rows = results.flatMap((result) =>
    result.rows.map(({ name, ms, error, ratio, target, met }, i) => [
      i === 0 ? `${result.case} ${result.site}`.trim() : '',
      name,
      digits(ms),
      error?.toExponential(1) ?? '',
      digits(ratio),
      target ? `${target} ${met ? 'met' : 'MISSED'}` : '',
      i === 0 ? result.peakMegabytes : '',
    ]),
  );
  console.log(`${Object.values(machine).join(', ')}\n`);
  console.log(formatTable({ header: ['case', 'measure', 'ms', 'error', 'ratio', 'target', 'peak MB'], rows }));
}

if (values.rom) {
  const rows = await cases[positionals[0]]({ ...sites[values.site], box, path: values.rom });
  console.log(JSON.stringify({ rows, peakMegabytes: Math.round(process.resourceUsage().maxRSS / 1e3) }));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'soilgreen-bench-'));
  const results = await runAll(folder).finally(() => rmSync(folder, { recursive: true }));
  const machine = {
    cpu: `${cpus().length} × ${cpus()[0].model}`,
    node: `Node ${process.versions.node}`,
    backend: cpuBackend(),
  };
  if (values.json) console.log(JSON.stringify({ machine, results }));
  else print(machine, results);
}
