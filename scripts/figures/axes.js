// The drawing of axes, signs and normals.
import { figure, text } from '#adapters/cli/plots/figure.js';

const [INK, LOAD, NORMAL] = ['#222', '#c22', '#16b'];
const HEAD = 8;

const shape = (path, fill, stroke = 'none') => `<path d="${path}" fill="${fill}" stroke="${stroke}"/>`;
const label = (x, y, words, colour = INK) => text(x, y, words, `fill="${colour}"`);

function head(x, y, angle, colour) {
  const place = `translate(${x},${y}) rotate(${((angle * 180) / Math.PI).toFixed(0)})`;
  return `<path d="M0,0l${-HEAD},-3.5v7z" fill="${colour}" transform="${place}"/>`;
}

const arrow = (x, y, dx, dy, colour = INK) =>
  shape(`M${x},${y}l${dx},${dy}`, 'none', colour) + head(x + dx, y + dy, Math.atan2(dy, dx), colour);

/** A panel that has no axes, and so draws into their margins too. */
const sketch = (title, parts) => ({ title, draw: () => `<g transform="translate(-50,0)">${parts.join('')}</g>` });

const soil = [
  shape('M0,70H390V175H0Z', '#f1e6cf'),
  shape('M0,175H390V235H0Z', '#dcc9a3'),
  shape('M0,70H390', 'none', INK),
];

const loads = [
  ...soil,
  ...[arrow(50, 70, 65, 0), label(110, 62, 'x'), arrow(50, 70, 0, 65), label(56, 136, 'z')],
  ...[arrow(50, 70, -30, 30), label(12, 114, 'y'), label(6, 44, 'y points toward you'), label(270, 62, 'Free surface, z = 0')],
  ...[arrow(125, 105, 45, 0, LOAD), label(140, 98, 'Load x', LOAD), arrow(125, 105, 0, 45, LOAD), label(131, 152, 'Load z', LOAD)],
  shape('M270,102h40v40h-40z', '#fff', INK),
  ...[arrow(316, 122, 28, 0), arrow(264, 122, -28, 0), label(348, 126, 'σxx')],
  ...[arrow(290, 147, 0, 24), arrow(290, 97, 0, -24), label(262, 169, 'σzz')],
  ...[arrow(272, 147, 38, 0), arrow(308, 97, -38, 0), arrow(315, 104, 0, 38), arrow(265, 140, 0, -38), label(312, 158, 'σzx')],
  label(6, 190, 'A depth on an interface belongs to the layer below'),
]; // prettier-ignore

const foundation = [
  ...soil,
  shape('M95,70H295V160H95Z', '#d5d8dc'),
  `<path d="M95,70V160H295V70" fill="none" stroke="${NORMAL}" stroke-width="3"/>`,
  ...[arrow(95, 125, 32, 0, NORMAL), arrow(295, 125, -32, 0, NORMAL), arrow(155, 160, 0, -32, NORMAL)],
  ...[label(112, 118, 'n', NORMAL), label(270, 118, 'n', NORMAL), label(161, 140, 'n', NORMAL)],
  ...[arrow(195, 70, 60, 0, LOAD), label(232, 62, 'Ux, Fx', LOAD), arrow(195, 70, 0, 55, LOAD), label(202, 122, 'Uz, Fz', LOAD)],
  ...[shape('M221,55A30,30 0 0 0 166,62', 'none', LOAD), head(165, 66, 1.85, LOAD), label(180, 32, 'θ, M', LOAD)],
  `<circle cx="195" cy="70" r="3" fill="${LOAD}"/>`,
  label(6, 197, 'Only the blue boundary is meshed. n points out of the soil,', NORMAL),
  label(6, 213, 'and t = σ·n is the traction on the soil.', NORMAL),
]; // prettier-ignore

export const axesDrawing = () =>
  figure('Every arrow is drawn positive', [
    sketch('Axes, unit loads and stresses', loads),
    sketch('A rigid foundation, and the normal', foundation),
  ]);
