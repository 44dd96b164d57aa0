import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratchFolder } from '../helpers/command.js';

const folder = scratchFolder();
const PROGRAM = `
import { buildRom, directStiffness, fullSpace, layouts, loadRom, mergeRoms } from 'soilgreen';
import type { AnyWave, GreensKernel, GreensProvider, Rom, Wave } from 'soilgreen';
import { boundaryBlocks, runStudy, type Point } from 'soilgreen/bem';

const base = { cs: 100, cp: 200, density: 1800, damping: 0.02 };
const box = { frequency: [1, 2], maxOffset: 1, maxDepth: 1 } as const;

// A program that knows 2D alone.
const sizes: Record<Wave, number> = { psv: 20, sh: 6 };
function nameOf(wave: Wave): string {
  switch (wave) {
    case 'psv': return 'in-plane';
    case 'sh': return 'antiplane';
  }
}
const space = fullSpace(base);
const own: GreensProvider = {
  coverage: { waves: ['sh'], frequency: [0, 9], depth: [0, 9], maxOffset: 9, tolerance: 0, interfaces: [] },
  wavelength: () => 1,
  at: (wave, frequency): GreensKernel => ({
    wave,
    frequency,
    matrix: () => new Float64Array(sizes[wave]),
    pair: (sourceX, sourceZ, x, z) => space.at(wave, frequency).pair(sourceX, sourceZ, x, z),
  }),
};
let soil = directStiffness({ layers: [], base });
soil = own;
for (const wave of soil.coverage.waves) nameOf(soil.at(wave, 1).wave);
let rom = await buildRom({ layers: [], base }, { ...box, wave: 'sh' });
rom = await mergeRoms([rom, await loadRom('site.rom')]);
nameOf(rom.info.wave);
const result = await runStudy({ soil: 'site.csv', frequencies: [1] });
const places: [string, readonly Point[]] = [nameOf(result.wave), result.points];

// One that uses point loads.
const points: Rom<AnyWave> = await buildRom({ layers: [], base }, { ...box, wave: '3d' });
for (const provider of [space, directStiffness({ layers: [], base }), points, await loadRom('site.rom')])
  boundaryBlocks(provider.at('3d', layouts['3d'].pairLength), [0, 0, 0], [1, 1, 1], [0, 0, 1]);
`;

test('a program that knows 2D alone compiles beside one that uses point loads', () => {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/soilgreen'));
  writeFileSync(join(folder, 'program.mts'), PROGRAM);
  const options = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext program.mts'.split(' ');
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [compiler, ...options], { cwd: folder, encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});
