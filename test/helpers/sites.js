import { readFileSync } from 'node:fs';
import { seededRandom } from '#src/numerics/random.js';

const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));

export const stratum = readJson('../../demos/sites/stratum.json');
export const groeneHart = readJson('../../demos/sites/groene-hart.json');
export const layerOnHalfspace = {
  layers: [{ thickness: 4, cs: 120, cp: 250, density: 1700, damping: 0.05 }],
  base: { cs: 250, cp: 500, density: 2000, damping: 0.05 },
};

export const referenceValues = (name) => readJson(`../fixtures/reference/${name}.json`);

/** `count` points spread evenly at random over a box, flat. */
export function randomPoints(count, width, depth, random) {
  return Float64Array.from({ length: 2 * count }, (_, i) => (i % 2 ? depth : width) * random());
}

/** 1 to 30 layers with Cs from 40 to 3000 m/s in any order, Poisson's ratio up to 0.4999 and damping from 0 to 20%. */
export function randomSite(seed) {
  const random = seededRandom(seed);
  const logUniform = (low, high) => low * (high / low) ** random();
  const lossless = random() < 0.1;
  const material = () => {
    const cs = logUniform(40, 3000);
    const poisson = random() < 0.3 ? 0.5 - logUniform(1e-4, 1e-2) : 0.49 * random();
    const damping = lossless || random() < 0.05 ? 0 : logUniform(0.002, 0.2);
    return { cs, cp: cs * Math.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)), density: 1100 + 1600 * random(), damping };
  };
  const layers = Array.from({ length: Math.floor(logUniform(1, 31)) }, () => ({
    thickness: logUniform(0.1, 30),
    ...material(),
  }));
  return { layers, base: random() < 0.3 ? 'rigid' : material() };
}
