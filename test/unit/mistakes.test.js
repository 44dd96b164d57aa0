import { afterEach, expect, test, vi } from 'vitest';
import * as core from 'soilgreen';
import * as bem from 'soilgreen/bem';
import { saveRom } from 'soilgreen/node';
import { layerOnHalfspace as profile } from '../helpers/sites.js';

afterEach(() => vi.restoreAllMocks());

const soil = core.directStiffness(profile);
const strip = bem.stripFoundation({ halfWidth: 1 });
const sweep = { wave: 'sh', frequencies: [5] };
const box = { wave: 'sh', frequency: [5, 5], maxOffset: 2, maxDepth: 0 };

test.each(
  Object.entries({
    embedement: (stray) => bem.stripFoundation({ halfWidth: 1, ...stray }),
    end: (stray) => bem.arc({ centre: [0, 0], radius: 1, ...stray }),
    close: (stray) => bem.polygon([strip.segments[0].start, strip.segments[0].end], stray),
    tol: (stray) => core.directStiffness(profile, stray),
    parts: (stray) => soil.at('sh', 5).pair(0, 0, 1, 0, stray),
    accuracy: (stray) => core.buildRom(profile, { ...box, ...stray }),
    source: (stray) => core.spectrum(profile, { ...sweep, slownesses: [0.01], depths: [0], ...stray }),
    waves: (stray) => bem.impedance(soil, strip, { ...sweep, ...stray }),
    refine: (stray) => bem.response(soil, { foundations: [{ shape: strip }] }, { ...sweep, mesh: stray }),
    point: (stray) => bem.freeField(profile, { type: 'SH' }, { frequencies: [5], ...stray }),
  }),
)('the unknown option %s is reported, and known ones are not', async (key, call) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await call({});
  expect(warn).not.toHaveBeenCalled();
  await call({ [key]: 2 });
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`has no option "${key}"`)]]);
});

test("it goes to the call's own handler", async () => {
  const onWarning = vi.fn();
  await bem.impedance(soil, strip, { ...sweep, mesh: { degree: 3 }, onWarning });
  expect(onWarning.mock.calls).toEqual([[{ name: 'AssumptionWarning', message: expect.stringContaining('order') }]]);
});

test('options that are no object, and unknown Lamé constants, are refused', async () => {
  expect(() => soil.at('sh', 5).pair(0, 0, 1, 0, 'singular')).toThrow(core.InputError);
  await expect(bem.impedance(soil, strip, [5])).rejects.toThrow(/object of frequencies/);
  const rom = await core.buildRom(profile, box);
  expect(() => rom.withLame({ shearModulus: 2e7 })).toThrow(/"shearModulus"/);
});

const record = { timeStep: 0.01, acceleration: [0, 1, 0] };

test.each([
  [/workerPool/, () => bem.impedance(soil, strip, { ...sweep, pool: 2 })],
  [/workerPool/, () => core.buildRom(profile, { ...box, pool: 2 })],
  [/no "units"/, () => bem.timeHistory(soil, {}, { accelerogram: { ...record, units: 'g' } })],
  [/awaited ROM/, () => saveRom(Promise.resolve(), 'never.rom')],
  [/list of one or more ROMs/, () => core.mergeRoms({})],
  [/provider\.at/, () => bem.boundaryBlocks(soil, [0, 0], [1, 0], [1, 0])],
  [/shape, data/, () => core.writeNpy([[1, 2]])],
  [/looks like a path/, () => core.readProfile('logs/site 1.csv')],
  [/looks like a path/, () => bem.readShapes('footing.msh')],
  [/looks like a path/, () => core.readAccelerogram('RSN6.AT2')],
])('a slip in a call is named: %s', async (message, call) => {
  await expect(async () => call()).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ density: 1.7 }, /Layer 1: density is taken as 1.7 kg/],
  [{ cs: 0.12, cp: 0.25 }, /Layer 1: cs is taken as 0.12 m/],
])('a layer with %o is taken at its word, with a warning', (change, message) => {
  const onWarning = vi.fn();
  core.directStiffness({ ...profile, layers: [{ ...profile.layers[0], ...change }] }, { onWarning });
  expect(onWarning.mock.calls).toEqual([[{ name: 'AssumptionWarning', message: expect.stringMatching(message) }]]);
});

test('an impedance about an origin beside the foundation says so, unless it was asked for', async () => {
  const [onWarning, aside] = [vi.fn(), bem.stripFoundation({ halfWidth: 1, centre: 20 })];
  await bem.impedance(soil, aside, { frequencies: [5], reference: [0, 0], onWarning });
  expect(onWarning).not.toHaveBeenCalled();
  await bem.impedance(soil, aside, { frequencies: [5, 6], onWarning });
  expect(onWarning.mock.calls).toEqual([[{ name: 'AssumptionWarning', message: expect.stringContaining('(20, 0)') }]]);
});

test('a column of G/Gmax is no shear modulus', () => {
  const table = 'thickness,Vs,Vp,density,damping,G/Gmax\n4,120,250,1700,0.05,0.8\n0,250,500,2000,0.05,1\n';
  expect(core.readProfile(table, { onWarning() {} })).toEqual(profile);
});
