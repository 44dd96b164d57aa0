// The drawing code as one module, which commands import when they draw.
export { figure } from './figure.js';
export { greenFigure } from './green.js';
export { linePanel } from './lines.js';
export { romFigure, spectrumFigure } from './slowness.js';
