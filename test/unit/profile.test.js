import { expect, test } from 'vitest';
import { directStiffness, LimitError, ProfileError } from 'soilgreen';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

const [layer] = stratum.layers;

test.each([
  [{ cs: -1 }, /Layer 2: cs must be above 0/],
  [{ cs: 0 }, /Layer 2: cs is 0, which is water/],
  [{ cs: '100' }, /Layer 2: cs must be a finite number, not "100"/],
  [{ cp: 110 }, /Layer 2: cp is 110 m\/s but must exceed 115.5/],
  [{ density: NaN }, /Layer 2: density must be a finite number, not NaN/],
  [{ density: 1e300 }, /Layer 2: density is 1e\+300/],
  [{ thickness: Infinity }, /Layer 2: thickness/],
  [{ thickness: 0 }, /Layer 2: thickness must be above 0/],
  [{ damping: 5 }, /Layer 2: damping must be a ratio/],
  [{ damping: -0.01 }, /Layer 2: damping/],
  [{ damping: undefined }, /Layer 2: damping is missing/],
  [{ damping: undefined, dampingS: 0.01 }, /Layer 2: dampingP is missing/],
  [{ dampingS: 0.01, dampingP: 0.01 }, /Layer 2: .* not both/],
])('a layer with %o is refused by layer and field', (change, message) => {
  const make = () => directStiffness({ layers: [layer, { ...layer, ...change }], base: 'rigid' });
  expect(make).toThrow(ProfileError);
  expect(make).toThrow(message);
});

test('a malformed or oversized profile is refused', () => {
  expect(() => directStiffness(null)).toThrow(ProfileError);
  expect(() => directStiffness({ layers: [], base: 'rigid' })).toThrow(/at least one layer/);
  expect(() => directStiffness({ layers: [layer] })).toThrow(/base must be "rigid" or/);
  expect(() => directStiffness({ layers: [], base: { ...layer, cp: NaN } })).toThrow(/base \(halfspace\): cp/);
  expect(() => directStiffness({ layers: Array(1001).fill(layer), base: 'rigid' })).toThrow(LimitError);
});

test('a provider keeps its own copy of the profile', () => {
  const profile = structuredClone(layerOnHalfspace);
  const soil = directStiffness(profile);
  profile.layers[0].cs = 1;
  expect(soil.profile).toEqual(layerOnHalfspace);
});

test('interfaces lie where a user would type them', () => {
  const layers = [0.1, 0.2].map((thickness) => ({ ...layer, thickness }));
  expect(directStiffness({ layers, base: 'rigid' }).coverage.interfaces).toEqual([0, 0.1, 0.3]);
});
