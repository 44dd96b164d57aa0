// Makes the figures of the manual in docs/images, and prints the errors that docs/validation.md quotes.
// `npm run figures -- NAME…` makes only those.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { axesDrawing } from './figures/axes.js';
import { blockFigure, stripFigure } from './figures/foundations.js';
import { greenFigure } from './figures/green.js';
import { solidFigure } from './figures/solids.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const pathOf = (name) => `docs/images/${name}.svg`;
const run = (line) => execFileSync(process.execPath, line.split(' '), { stdio: 'pipe' });
const drawn = (draw) => async (name) => writeFileSync(pathOf(name), await draw());
const plotted = (command) => (name) => run(`dist/adapters/cli/main.js ${command} --plot ${pathOf(name)}`);
const tutorial = (name) => plotted(`study demos/studies/${name}.json`)(name);

const figures = {
  axes: drawn(axesDrawing),
  start: plotted(
    'impedance demos/sites/borehole.csv --half-width 3 --half-length 2 --embedment 1.5 --frequency 2:30:2',
  ),
  'validation-green': drawn(greenFigure),
  'validation-strips': drawn(stripFigure),
  'validation-solids': drawn(solidFigure),
  'validation-blocks': drawn(blockFigure),
  'metro-tunnel': tutorial,
  'wave-barrier': tutorial,
  valley: tutorial,
  paper: () => run('test/benchmarks/paper.js physics enrichment --images docs/images'),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(figures, name));
if (unknown) throw new Error(`There is no figure "${unknown}". Choose from ${Object.keys(figures).join(', ')}.`);
for (const name of asked.length > 0 ? asked : Object.keys(figures)) {
  console.log(name);
  await figures[name](name);
}
