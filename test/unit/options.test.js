import { afterEach, expect, test, vi } from 'vitest';
import * as core from 'soilgreen';
import * as bem from 'soilgreen/bem';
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
