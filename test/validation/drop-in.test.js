import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { boundaryBlocks } from 'soilgreen/bem';
import { within } from '../helpers/closed-forms.js';
import { commandIn, root, scratchFolder } from '../helpers/command.js';
import { matrixError, relativeError, stiffnessError } from '../helpers/errors.js';
import { runPython, testWithPython } from '../helpers/python.js';
import { layerOnHalfspace, referenceValues } from '../helpers/sites.js';

const folder = scratchFolder();
const scratch = (name) => join(folder, name);
const soilgreen = commandIn(folder);
writeFileSync(scratch('site.json'), JSON.stringify(layerOnHalfspace));

testWithPython.each(['psv', 'sh'])(
  'NumPy and SciPy read the %s blocks, which are σ·n of the exported stresses',
  (wave) => {
    writeFileSync(scratch('normals.csv'), 'nx,nz\n0,1\n-1,0\n');
    const shared = `site.json --wave ${wave} --frequency 3,11 --source=0,0 --source=1,5 --receiver=2,1 --receiver=-3,4 --receiver=0,7`;
    for (const type of ['npz', 'mat'])
      expect(soilgreen(`blocks ${shared} --normal=0.6,-0.8 --normals normals.csv --export blocks.${type}`).status).toBe(
        0,
      );
    expect(soilgreen(`green ${shared} --export green.npy`).status).toBe(0);
    const script = `
import json, numpy as np, scipy.io
z, m, G = np.load('blocks.npz'), scipy.io.loadmat('blocks.mat'), np.load('green.npy')
assert all(np.array_equal(z[key], m[key]) for key in ('U', 'T', 'sources', 'receivers', 'normals'))
dofs = G.shape[-1]
stress = G[:, :, :, [[2, 4], [4, 3]] if dofs == 2 else [[1, 2]]]
assert np.allclose(np.einsum('fsrikl,rk->fslri', stress, z['normals']).reshape(z['T'].shape), z['T'], 1e-12, 1e-15)
assert np.array_equal(np.einsum('fsril->fslri', G[:, :, :, :dofs]).reshape(z['U'].shape), z['U'])
print(json.dumps([z[key][1].view(float).ravel().tolist() for key in 'UT']))`;
    const [U, T] = JSON.parse(runPython(['-c', script], { cwd: folder }));
    const kernel = directStiffness(layerOnHalfspace).at(wave, 11);
    const own = boundaryBlocks(kernel, [0, 0, 1, 5], [2, 1, -3, 4, 0, 7], [0.6, -0.8, 0, 1, -1, 0]);
    expect([relativeError(U, own.U.data), relativeError(T, own.T.data)]).toEqual([0, 0]);
  },
);

test('blocks takes one normal for all, and refuses any other shortfall', () => {
  const run = (flags) =>
    soilgreen(
      `blocks site.json --frequency 3 --source=0,1 --receiver=0,1 --receiver=1,1 --receiver=2,1 --part remainder ${flags}`,
    );
  expect(JSON.parse(run('--normal=0,1 --json').stdout).T[0].map((row) => row.length)).toEqual([6, 6]);
  expect(run('--normal=0,1 --normal=1,0')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/for each receiver/),
  });
});

const lossy = {
  layers: [{ thickness: 1.5, cs: 60, cp: 140, density: 1700, dampingS: 0.05, dampingP: 0.02 }],
  base: layerOnHalfspace.base,
};
testWithPython.each([
  ['psv', lossy, { frequency: [19, 20], maxOffset: 5, maxDepth: 2 }, [19, 19.37]],
  [
    'sh',
    lossy,
    { frequency: [26, 30], maxOffset: 5, maxDepth: 1.5, lame: { layer: 1, mu: [6e6, 7e6] } },
    [26, 27.1, 30],
    6.6e6,
  ],
  [
    'psv',
    { ...lossy, base: 'rigid' },
    { frequency: [0, 1], maxOffset: 5, maxDepth: 1.5, lame: { layer: 1, mu: [6e6, 7e6] } },
    [0, 0.7],
    6.3e6,
  ],
  ['3d', lossy, { frequency: [9, 11], maxOffset: 5, maxDepth: 2 }, [9.3, 11]],
])('Python reproduces the remainder of a %s ROM from its file', async (wave, profile, options, frequencies, mu) => {
  const rom = await buildRom(profile, { wave, tolerance: 1e-2, ...options });
  writeFileSync(scratch('site.rom'), rom.toBytes());
  const inPlane = [[0, 0], [0.3, 0.7], [5, 1.1], [0.3, 1.5], [2, options.maxDepth]]; // prettier-ignore
  const points = inPlane.map(([x, z]) => (wave === '3d' ? [0.9 * x, Math.sin(2 * x), z] : [x, z]));
  const script = `
import json, sys, numpy as np
from read_rom import open_rom, remainder
model, (frequencies, points, mu) = open_rom(sys.argv[1]), json.loads(sys.argv[2])
print(json.dumps([np.array([remainder(model, f, *s, *r, mu) for s in points for r in points]).ravel().view(float).tolist() for f in frequencies]))`;
  const cwd = join(root, 'demos/drop-in');
  const values = JSON.parse(
    runPython(['-B', '-c', script, scratch('site.rom'), JSON.stringify([frequencies, points, mu])], { cwd }),
  );
  const soil = mu ? rom.withLame({ mu }) : rom;
  const own = frequencies.map((f) => soil.at(wave, f).matrix(points.flat(), points.flat(), { part: 'remainder' }));
  within(`Python, ${wave}`, Math.max(...own.map((matrix, f) => matrixError(wave, values[f], matrix))), 1e-9);
  const printed = runPython(
    [
      'read_rom.py',
      scratch('site.rom'),
      ...[frequencies[0], ...points[0], ...points[1], ...(mu ? [mu] : [])].map(String),
    ],
    { cwd },
  );
  const pair = JSON.parse(printed).flat(2);
  expect(pair).toEqual(values[0].slice(pair.length, 2 * pair.length));
});

test('the example BEM is under 100 lines, and finds a reference impedance with either provider', async () => {
  expect(readFileSync(join(root, 'demos/drop-in/own-bem.js'), 'utf8').split('\n').length).toBeLessThan(100);
  vi.spyOn(console, 'log').mockImplementationOnce(() => {});
  const { K, stripImpedance } = await import('../../demos/drop-in/own-bem.js');
  const reference = referenceValues('impedance').find(
    (one) => one.name === 'homogeneous halfspace' && one.embedment === 3 && one.frequency === 5,
  );
  within('example BEM', stiffnessError(K, reference.K), 7e-3);
  const rom = await buildRom(reference.profile, { frequency: [4.9, 5.1], maxOffset: 6, maxDepth: 3 });
  within('example BEM on a ROM', stiffnessError(stripImpedance(rom, 5, 3, 3), reference.K), 7e-3);
});
