// The two kinds of panel on the validation page: our curves under independent values, and the error of every case.
import { linePanel } from '#adapters/cli/plots/lines.js';
import { series } from '../../test/helpers/closed-forms.js';

export const evenly = (from, to, count) => series(count, (i) => from + ((to - from) * i) / (count - 1));

const PARTS = ['real part', 'imaginary part'];

/** Both parts of `ours` as lines and of `theirs` as dots. Each has `x`, and `values` as `[re, im]` in multiples of `unit`. */
export function comparison(title, [xLabel, yLabel], ours, theirs, unit = 1) {
  const part = ({ x, values }, i) => ({ x, y: values.map((value) => value[i] / unit) });
  return linePanel(title, { label: xLabel }, { label: yLabel }, [
    ...PARTS.map((label, i) => ({ label, ...part(ours, i) })),
    ...PARTS.map((_, i) => ({ label: i ? '' : theirs.label, ...part(theirs, i), style: 'dots', colour: '#000' })),
  ]);
}

/** `groups` has a list of `[x, error]` for each label. The worst error of each is printed. */
export function errorPanel(title, xAxis, groups) {
  const dots = Object.entries(groups).map(([label, cases]) => {
    const [x, y] = [0, 1].map((i) => cases.map((one) => one[i]));
    console.log(`${title}, ${label}: ${Math.max(...y).toExponential(1)} at worst, of ${y.length}`);
    return { label, x, y, style: 'dots' };
  });
  return linePanel(title, xAxis, { label: 'relative error', log: true }, dots);
}
