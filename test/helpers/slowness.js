export const stratum = { layers: [{ thickness: 20, cs: 100, cp: 200, density: 1800, damping: 0.02 }], base: 'rigid' };

/** A crust over softer soil, with unequal damping ratios. */
export const layered = {
  layers: [
    { thickness: 4, cs: 160, cp: 320, density: 1800, damping: 0.05 },
    { thickness: 6, cs: 120, cp: 900, density: 1700, dampingS: 0.04, dampingP: 0.03 },
  ],
  base: { cs: 300, cp: 600, density: 2000, damping: 0.03 },
};

export function relativeError(values, reference) {
  if (values.length !== reference.length) throw new Error(`${values.length} values against ${reference.length}.`);
  let [missed, size] = [0, 0];
  for (let i = 0; i < reference.length; i++) {
    missed += (values[i] - reference[i]) ** 2;
    size += reference[i] ** 2;
  }
  return Math.sqrt(missed / size);
}
