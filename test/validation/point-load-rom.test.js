import { beforeAll, describe, expect, test } from 'vitest';
import { buildRom, checkProvider, directStiffness, loadRom, mergeRoms, OutOfRangeError } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { series } from '../helpers/closed-forms.js';
import { matrixError } from '../helpers/errors.js';
import { fieldsOf, mindlin } from '../helpers/point-loads.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const box = { wave: '3d', frequency: [8, 14], maxOffset: 8, maxDepth: 5 };
const random = seededRandom(11);
/** Over a disc as wide as the box; every third on the surface or the interface. */
const scattered = (count) =>
  series(count, (i) => {
    const [radius, azimuth] = [4 * Math.sqrt(random()), 7 * random()];
    return [radius * Math.cos(azimuth), radius * Math.sin(azimuth), i % 3 ? 5 * random() : 4 * (i % 2)];
  });

describe('a ROM of point loads across an interface', () => {
  const exact = directStiffness(layerOnHalfspace);
  let rom;
  beforeAll(async () => {
    rom = await loadRom((await buildRom(layerOnHalfspace, box)).toBytes());
  });

  test.each([8, 10.3, 14])('keeps its tolerance, and each pair its bound, at %d Hz', (frequency) => {
    const points = [scattered(9).flat(), scattered(40).flat()];
    const kernel = rom.at('3d', frequency);
    const [values, expected] = [kernel.matrix(...points), exact.at('3d', frequency).matrix(...points)];
    expect(matrixError('3d', values, expected)).toBeLessThan(1e-3);
    const missed = values.map((value, i) => value - expected[i]);
    const shares = kernel.errorBounds(...points).map((bound, i) => {
      const at = 54 * (i >> 1);
      return Math.hypot(...(i & 1 ? missed.subarray(at + 18, at + 54) : missed.subarray(at, at + 18))) / bound;
    });
    expect(Math.max(...shares)).toBeLessThan(1);
    expect(Math.max(...shares)).toBeGreaterThan(0.01);
  });

  test('keeps it next to a load on the surface or the interface, and on the axis', () => {
    for (const z of [0, 4]) {
      for (const receiver of [1e-3, 0.03, 0.3].flatMap((r) => [
        [-r, r, z],
        [0, 0, z + r],
      ])) {
        const [values, expected] = [rom, exact].map((soil) => soil.at('3d', 12).matrix([0, 0, z], receiver));
        expect(matrixError('3d', values, expected), `${receiver}`).toBeLessThan(1e-3);
      }
    }
  });

  test('gives one pair as it gives a matrix, whichever side has more depths', () => {
    const kernel = rom.at('3d', 9);
    for (const [sources, receivers] of [
      [scattered(2), scattered(30)],
      [scattered(30), scattered(2)],
    ]) {
      const singly = sources.flatMap((source) => receivers.flatMap((receiver) => [...kernel.matrix(source, receiver)]));
      expect(matrixError('3d', kernel.matrix(sources.flat(), receivers.flat()), singly)).toBeLessThan(1e-12);
    }
  });

  test('has a frequency basis that spans its remainder', () => {
    const frequencies = series(40, (i) => 8 + 0.15 * i);
    const basis = rom.frequencyBasis('3d', frequencies);
    const points = [scattered(4).flat(), scattered(10).flat(), { part: 'remainder' }];
    const atBasis = basis.frequencies.map((frequency) => rom.at('3d', frequency).matrix(...points));
    expect(atBasis.length).toBeLessThan(15);
    const row = frequencies.findIndex((frequency, i) => i > 10 && !basis.frequencies.includes(frequency));
    const weights = basis.weights.data.subarray(2 * row * atBasis.length);
    const sum = atBasis[0].map((_, i) =>
      atBasis.reduce(
        (total, values, j) =>
          total + weights[2 * j] * values[i] + (i & 1 ? 1 : -1) * weights[2 * j + 1] * values[i ^ 1],
        0,
      ),
    );
    expect(matrixError('3d', sum, rom.at('3d', frequencies[row]).matrix(...points))).toBeLessThan(3e-4);
  });

  test('passes checkProvider, and says what it covers', () => {
    checkProvider(rom);
    expect(rom.coverage).toMatchObject({ waves: ['3d'], pointLoads: true });
    // The corners of a box around these points are further apart than any two of them.
    expect(rom.at('3d', 9).matrix([0, 0, 0], [8, 0, 1, 0, -8, 1])).toHaveLength(108);
    expect(() => rom.at('3d', 9).matrix([0, 0, 0], [6, 6, 1])).toThrow(OutOfRangeError);
  });

  test('does not mix with 2D', async () => {
    const plane = await buildRom(layerOnHalfspace, { ...box, wave: 'sh', frequency: [14, 14.1] });
    expect(() => rom.at('psv', 9)).toThrow(/expects 3D point loads/);
    expect(() => plane.at('3d', 14)).toThrow(/expects 2D line loads/);
    await expect(mergeRoms([rom, plane])).rejects.toThrow(/is 2D, where a 3D ROM is expected/);
  });
});

test("a ROM of a halfspace from 0 Hz has Mindlin's solution there", async () => {
  const { base } = layerOnHalfspace;
  const rom = await buildRom({ layers: [], base }, { ...box, frequency: [0, 6] });
  const points = [[0, 0, 1], [3, -4, 2]]; // prettier-ignore
  const expected = fieldsOf(mindlin(base), base, ...points, 0.01);
  expect(matrixError('3d', rom.at('3d', 0).matrix(...points), expected)).toBeLessThan(1e-3);
});

test('a stored 3D file opens whole and gives the values that it always gave', async () => {
  const rom = await loadRom(new URL('../fixtures/rom/space-3d-v2.rom', import.meta.url), { profile: layerOnHalfspace });
  const ask = (soil) => soil.at('3d', 4.3).matrix([0, 0, 0.2], [1.5, -2, 0.9]);
  const values = ask(rom);
  const pinned = [1.4782658453e-9, 7.5211619838e-12, -0.0047590807488, -0.000037299186872, 0.0084337831518];
  pinned.forEach((value, i) => expect(values[11 * i] / value).toBeCloseTo(1, 8));
  expect(matrixError('3d', values, ask(directStiffness(layerOnHalfspace)))).toBeLessThan(rom.info.tolerance);
});
