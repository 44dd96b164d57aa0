import { ALL_WAVES, waveTypes, type AnyWave } from '../../green/waves.js';

/**
 * Where the radial fields stand in a block's tensor, which has `loads` rows for each source depth and `components` for
 * each receiver depth. At an offset along x, no component answers to both horizontal loads, so those share a row.
 */
export interface TensorLayout {
  readonly loads: number;
  readonly components: number;
  /** Of each radial field. */
  readonly rows: readonly { readonly load: number; readonly component: number }[];
}

function layoutOf(wave: AnyWave): TensorLayout {
  const { loads, components, radialFields } = waveTypes[wave];
  const rows = radialFields.map((field) => ({
    load: Number(loads[field % loads.length] === 'z'),
    component: Math.floor(field / loads.length),
  }));
  return { loads: 1 + Math.max(...rows.map(({ load }) => load)), components: components.length, rows };
}

export const tensorLayouts = Object.fromEntries(ALL_WAVES.map((wave) => [wave, layoutOf(wave)])) as Readonly<
  Record<AnyWave, TensorLayout>
>;
