import { Matrix } from 'ml-matrix';
import { matrixOf, multiply, zeros } from '#src/numerics/matrix.js';
import { seededRandom } from '#src/numerics/random.js';
import { relativeError } from '../../helpers/errors.js';
import { atLeast, race, time } from '../measure.js';

const [M, K, N] = [4000, 64, 512];

/** Plain JavaScript at its best: B transposed, and a 2 × 2 tile of the result in registers. */
function tunedProduct(a, b, c) {
  const bt = new Float64Array(2 * K * N);
  for (let t = 0; t < K; t++) {
    for (let j = 0; j < N; j++) {
      bt[2 * (j * K + t)] = b[2 * (t * N + j)];
      bt[2 * (j * K + t) + 1] = b[2 * (t * N + j) + 1];
    }
  }
  for (let i = 0; i < M; i += 2)
    for (let j = 0; j < N; j += 2) tile(a, 2 * i * K, bt, 2 * j * K, c, 2 * (i * N + j), 2 * K, 2 * N);
  return c;
}

function tile(a, p, b, q, c, at, length, stride) {
  let r00 = 0,
    i00 = 0,
    r01 = 0,
    i01 = 0,
    r10 = 0,
    i10 = 0,
    r11 = 0,
    i11 = 0;
  for (const end = p + length; p < end; p += 2, q += 2) {
    const ar = a[p],
      ai = a[p + 1],
      cr = a[p + length],
      ci = a[p + length + 1];
    const br = b[q],
      bi = b[q + 1],
      dr = b[q + length],
      di = b[q + length + 1];
    r00 += ar * br - ai * bi;
    i00 += ar * bi + ai * br;
    r01 += ar * dr - ai * di;
    i01 += ar * di + ai * dr;
    r10 += cr * br - ci * bi;
    i10 += cr * bi + ci * br;
    r11 += cr * dr - ci * di;
    i11 += cr * di + ci * dr;
  }
  c[at] = r00;
  c[at + 1] = i00;
  c[at + 2] = r01;
  c[at + 3] = i01;
  c[at + stride] = r10;
  c[at + stride + 1] = i10;
  c[at + stride + 2] = r11;
  c[at + stride + 3] = i11;
}

export async function product() {
  const random = seededRandom(1);
  const [a, b] = [
    [M, K],
    [K, N],
  ].map((shape) => matrixOf(...shape, () => [random() - 0.5, random() - 0.5]));
  const [[ar, ai], [br, bi]] = [a, b].map(({ rows, columns, data }) =>
    [0, 1].map((part) =>
      Matrix.from1DArray(
        rows,
        columns,
        data.filter((_, i) => i % 2 === part),
      ),
    ),
  );
  // The first touch of a new 33 MB array can take as long as the product, so each writes to one of its own.
  const results = [zeros(M, N), zeros(M, N)];
  const { simd, fresh, plain, ml } = await race(
    {
      simd: () => multiply(a, b, results[0]).data,
      fresh: () => multiply(a, b).data,
      plain: () => tunedProduct(a.data, b.data, results[1].data),
      ml: () => [ar.mmul(br).sub(ai.mmul(bi)), ar.mmul(bi).add(ai.mmul(br))],
    },
    5,
  );
  const parts = ml.result.map((part) => part.to1DArray());
  return [
    time(`SIMD, ${M} × ${K} × ${N} complex`, simd.ms, relativeError(simd.result, plain.result)),
    time('the same into a new array', fresh.ms),
    time('tuned plain JavaScript', plain.ms),
    time(
      'ml-matrix',
      ml.ms,
      relativeError(
        plain.result.map((_, i) => parts[i % 2][i >> 1]),
        plain.result,
      ),
    ),
    atLeast('plain / SIMD', plain.ms / simd.ms, 3),
    atLeast('ml-matrix / SIMD', ml.ms / simd.ms, 15),
    { name: 'the same into a new array', ratio: ml.ms / fresh.ms },
  ];
}
