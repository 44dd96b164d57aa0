// Laws that hold for any geometry. Each gives its error on the geometry of a seed, or nothing if that is refused.
import { directStiffness } from 'soilgreen';
import { response, stripFoundation } from 'soilgreen/bem';
import { pairs, series, worstError } from './closed-forms.js';
import { box, concrete, randomDrawer, sand, valuesOf } from './solids.js';

const layer = { thickness: 2, ...sand };
const uniform = directStiffness({ layers: [layer], base: sand });
const layered = directStiffness({ layers: [layer], base: { ...sand, cs: 250, cp: 500 } });

/** Nothing if a solid floats or is dug out, or if the mesh is reported as too coarse for a gap. */
async function solved(soil, problem, wave, frequency) {
  const warnings = [];
  try {
    const [result] = await response(soil, problem, {
      wave,
      frequencies: [frequency],
      onWarning: (w) => warnings.push(w),
    });
    return warnings.some(({ message }) => /does not resolve|hang on millimetres/.test(message)) ? undefined : result;
  } catch (error) {
    if (/touches nothing|wholly inside|touches neither/.test(error.message)) return undefined;
    throw error;
  }
}

function sceneOf(seed, wave) {
  const draw = randomDrawer(seed);
  const pit = stripFoundation({ halfWidth: 1, embedment: draw.onGrid(0.5, 1.5), centre: draw.onGrid(-3, 3) });
  return {
    draw,
    frequency: 3 + 25 * draw.random(),
    problem: {
      foundations: seed % 3 ? [] : [{ shape: pit, mass: 2000 }],
      incident: { type: wave === 'psv' ? 'SV' : 'SH', angle: 20 },
      points: [
        [7, 0],
        ...series(8, () => [8 * draw.random() - 4, 4 * draw.random()]),
        ...series(4, () => [draw.onGrid(-3, 3), 2]),
      ],
    },
  };
}

const difference = (a, b) => a && b && worstError(valuesOf(a.displacements), valuesOf(b.displacements));

export const invariants = {
  async 'own material'(seed, wave) {
    const { draw, frequency, problem } = sceneOf(seed, wave);
    const solids = series(1 + (seed % 3), () => ({ shape: draw.shape(0), material: sand }));
    return difference(
      await solved(uniform, { ...problem, solids }, wave, frequency),
      await solved(uniform, problem, wave, frequency),
    );
  },

  async reciprocity(seed, wave) {
    const { draw, frequency, problem } = sceneOf(seed, wave);
    const shared = { foundations: problem.foundations, solids: draw.solids(1 + (seed % 3)) };
    const force = wave === 'psv' ? [0, 1] : [1];
    const far = [-6, 0];
    const there = await solved(
      layered,
      { ...shared, loads: [{ point: far, force }], points: problem.points.slice(0, 9) },
      wave,
      frequency,
    );
    if (!there) return undefined;
    const p = there.inSoil.lastIndexOf(true);
    const back = await solved(
      layered,
      { ...shared, loads: [{ point: problem.points[p], force }], points: [far] },
      wave,
      frequency,
    );
    const [a, b] = [pairs(there.displacements)[(p + 1) * force.length - 1], pairs(back.displacements).at(-1)];
    return worstError([b, ...valuesOf(there.displacements)], [a, ...valuesOf(there.displacements)]);
  },

  /** A later solid of the same material, within a block, cuts that in parts. */
  async splitting(seed, wave) {
    const { draw, frequency, problem } = sceneOf(seed, wave);
    const material = draw.pick([concrete, { ...sand, cs: 80, cp: 200 }]);
    const [top, bottom, x, z] = [draw.onGrid(-1, 0.5), draw.onGrid(2, 3), draw.onGrid(-1.5, 1), draw.onGrid(1, 1.5)];
    const [block, part] = [
      box(-2, 2, top, bottom),
      draw.pick([box(x, 2, top, bottom), box(-2, 2, z, bottom), box(x, x + 1, top, z)]),
    ];
    const later = draw.solids(seed % 2);
    const withBlocks = (...shapes) =>
      solved(
        layered,
        { ...problem, solids: [...shapes.map((shape) => ({ shape, material })), ...later] },
        wave,
        frequency,
      );
    return difference(await withBlocks(block, part), await withBlocks(block));
  },
};
