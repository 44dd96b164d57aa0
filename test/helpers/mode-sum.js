import { add, divide, exp, scale, sqrt, subtract, times } from '#src/numerics/complex.js';
import { stratum } from './sites.js';

/** The SH displacement of the stratum as a sum over its Love modes. */
export function modeSum(frequency, x, sourceZ, z) {
  const { thickness, cs, density, damping } = stratum.layers[0];
  const mu = scale([1, 2 * damping], density * cs * cs);
  const ks2 = divide([density * (2 * Math.PI * frequency) ** 2, 0], mu);
  let sum = [0, 0];
  for (let n = 0; n < 400; n++) {
    const vertical = ((n + 0.5) * Math.PI) / thickness;
    const decay = sqrt(subtract([vertical ** 2, 0], ks2));
    sum = add(
      sum,
      scale(
        divide(exp(scale(decay, -x)), times(decay, mu)),
        (Math.cos(vertical * z) * Math.cos(vertical * sourceZ)) / thickness,
      ),
    );
  }
  return sum;
}
