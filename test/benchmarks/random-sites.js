// npm run sites [-- COUNT [FIRST_SEED]]: tries many random sites, and fails if any gives a wrong number in silence.
import { checkRandomSite, isSound } from '../helpers/site-check.js';

/** Enough to land on a resonance a few percent of the range wide. */
const FREQUENCIES = 60;

const [count = 300, first = 1] = process.argv.slice(2).map(Number);
const results = [];
for (let seed = first; seed < first + count; seed++) {
  const started = performance.now();
  const result = await checkRandomSite(seed, FREQUENCIES);
  const { layers, reciprocity, quadrature, romError, refused } = result;
  results.push(result);
  console.log(
    `${isSound(result) ? 'ok  ' : 'FAIL'} seed ${seed}, ${layers} layers, ${((performance.now() - started) / 1000).toFixed(1)} s: ` +
      `reciprocity ${reciprocity.toExponential(0)}, quadrature ${quadrature.toExponential(0)}, ROM ${refused ?? romError.toExponential(1)}`,
  );
}
const worst = (key) => Math.max(...results.map((result) => result[key] ?? 0)).toExponential(1);
const failed = results.filter((result) => !isSound(result)).length;
console.log(
  `${count} sites, ${failed} failed, ${results.filter(({ refused }) => refused).length} ROMs refused. ` +
    `Worst reciprocity ${worst('reciprocity')}, quadrature ${worst('quadrature')}, ROM ${worst('romError')}.`,
);
process.exitCode = failed > 0 ? 1 : 0;
