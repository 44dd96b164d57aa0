/** A complex number as `[re, im]`. For set-up code; hot loops work on interleaved arrays. */
export type Complex = readonly [re: number, im: number];

export const add = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const subtract = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const scale = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
export const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const conjugate = (a: Complex): Complex => [a[0], -a[1]];
export const modulus = (a: Complex): number => Math.hypot(a[0], a[1]);
export const argument = (a: Complex): number => Math.atan2(a[1], a[0]);
export const polar = (radius: number, angle: number): Complex => [radius * Math.cos(angle), radius * Math.sin(angle)];
export const exp = (a: Complex): Complex => polar(Math.exp(a[0]), a[1]);
export const divide = (a: Complex, b: Complex): Complex =>
  scale(times(a, conjugate(b)), 1 / (b[0] * b[0] + b[1] * b[1]));

/** Writes the principal square root of re + i·im to out[at], out[at + 1], without cancellation. */
export function writeSqrt(out: Float64Array, at: number, re: number, im: number): void {
  const larger = Math.sqrt(0.5 * (Math.sqrt(re * re + im * im) + Math.abs(re)));
  const smaller = larger === 0 ? 0 : im / (2 * larger);
  out[at] = re >= 0 ? larger : Math.abs(smaller);
  out[at + 1] = re >= 0 ? smaller : im >= 0 ? larger : -larger;
}

/** The principal square root. */
export function sqrt(a: Complex): Complex {
  const root = new Float64Array(2);
  writeSqrt(root, 0, a[0], a[1]);
  return [root[0], root[1]];
}
