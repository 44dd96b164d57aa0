import { interpolateRdBu, interpolateYlOrRd } from 'd3-scale-chromatic';
import type { Settings } from '../settings.js';

const SOILS = ['#8a6a4b', '#b79b72', '#d8c391', '#a9a58b', '#c79f78', '#94836c'];
export const BEDROCK = '#6d747b';
export const CONCRETE = '#b9bec4';
export const FOAM = '#f3e9a6';
export const TRACK = '#39434d';
export const BACKGROUND = '#f7f9fa';

export const soilColour = (index: number): string => SOILS[index % SOILS.length];

/** The colour at a share of the legend's length. */
const colourAt = (colour: Settings['colour'], share: number): string =>
  colour === 'motion' ? interpolateRdBu(0.97 - 0.94 * share) : interpolateYlOrRd(share);

function stripOf(colour: Settings['colour']): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width: 256, height: 1 });
  const context = canvas.getContext('2d')!;
  for (let i = 0; i < canvas.width; i++) {
    context.fillStyle = colourAt(colour, i / (canvas.width - 1));
    context.fillRect(i, 0, 1, 1);
  }
  return canvas;
}

/** Each legend as a strip of pixels. */
export const STRIPS = { motion: stripOf('motion'), amplitude: stripOf('amplitude') };
