// Closed forms for point loads, as displacements u(source, receiver)[i][j] along i under a load along j.
import { exp, I, minus, over, product, root, series, sum } from './closed-forms.js';

const delta = (i, j) => Number(i === j);

export function moduli({ cs, cp, density, damping }) {
  const [mu, constrained] = [cs, cp].map((c) => product([1, 2 * damping], density * c * c));
  return { mu, constrained, lambda: minus(constrained, product(2, mu)) };
}

/** Stokes' solution, as its near-field, P and S terms. */
export function stokes(material, frequency) {
  const { mu, constrained } = moduli(material);
  const inertia = material.density * (2 * Math.PI * frequency) ** 2;
  return (source, receiver) => {
    const offset = receiver.map((value, i) => value - source[i]);
    const r = Math.hypot(...offset);
    const [s, p] = [mu, constrained].map((modulus) => product(I, root(over(inertia, modulus)), r));
    const [waveS, waveP] = [s, p].map((x) => exp(product(-1, x)));
    const near = over(minus(product(waveS, sum(1, s)), product(waveP, sum(1, p))), inertia * r * r);
    return series(3, (i) =>
      series(3, (j) => {
        const along = (offset[i] * offset[j]) / (r * r);
        const terms = [
          product(near, 3 * along - delta(i, j)),
          product(over(waveP, constrained), along),
          product(over(waveS, mu), delta(i, j) - along),
        ];
        return over(sum(...terms), 4 * Math.PI * r);
      }),
    );
  };
}

/** Mindlin's static solution for a halfspace, which on the surface is that of Boussinesq and Cerruti. */
export function mindlin(material) {
  const { cs, cp } = material;
  const nu = (cp * cp - 2 * cs * cs) / (2 * (cp * cp - cs * cs));
  const [a, b] = [3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu)];
  const unit = over(1 / (16 * Math.PI * (1 - nu)), moduli(material).mu);
  return ([sourceX, sourceY, c], [x, y, z]) => {
    const h = [x - sourceX, y - sourceY];
    const [r1, r2] = [Math.hypot(...h, z - c), Math.hypot(...h, z + c)];
    const s = r2 + z + c;
    const coupling = (sign) =>
      (z - c) * (1 / r1 ** 3 + a / r2 ** 3) + sign * ((6 * c * z * (z + c)) / r2 ** 5 - b / (r2 * s));
    const entry = (i, j) => {
      if (i < 2 && j < 2)
        return (
          delta(i, j) * (a / r1 + 1 / r2 + (2 * c * z) / r2 ** 3 + b / s) +
          h[i] * h[j] * (1 / r1 ** 3 + a / r2 ** 3 - (6 * c * z) / r2 ** 5 - b / (r2 * s * s))
        );
      if (i !== j) return h[Math.min(i, j)] * coupling(j === 2 ? 1 : -1);
      const images = (a * (z + c) ** 2 - 2 * c * z) / r2 ** 3 + (6 * c * z * (z + c) ** 2) / r2 ** 5;
      return a / r1 + (8 * (1 - nu) ** 2 - a) / r2 + (z - c) ** 2 / r1 ** 3 + images;
    };
    return series(3, (i) => series(3, (j) => product(unit, entry(i, j))));
  };
}

/** All 27 fields, flat, with stresses by Hooke's law from differences of the fourth order over `step`. */
export function fieldsOf(displacement, material, source, receiver, step) {
  const { mu, lambda } = moduli(material);
  const gradient = series(3, (k) => {
    const [a, b, c, d] = [-2, -1, 1, 2].map((n) => displacement(source, receiver.with(k, receiver[k] + n * step)));
    return (i, j) => over(sum(minus(a[i][j], d[i][j]), product(8, minus(c[i][j], b[i][j]))), 12 * step);
  });
  const stress = ([i, k]) =>
    series(3, (j) => {
      const dilatation = sum(...series(3, (m) => gradient[m](m, j)));
      return sum(product(lambda, dilatation, delta(i, k)), product(mu, sum(gradient[k](i, j), gradient[i](k, j))));
    });
  const stresses = ['00', '11', '22', '01', '20', '21'].map((pair) => stress([...pair].map(Number)));
  return [...displacement(source, receiver), ...stresses].flat(2);
}
