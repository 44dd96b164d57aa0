import { buildRom, directStiffness, fullSpace } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { matrixError } from '../../helpers/errors.js';
import { layerOnHalfspace as profile } from '../../helpers/sites.js';
import { race, time } from '../measure.js';

/** The 3D fields of 100 × 1000 pairs in a box of 6 × 4 × 1.5 m, at 12 depths as on a mesh, or at scattered ones. */
export async function pointLoads() {
  const random = seededRandom(1);
  const points = (count, depthOf) =>
    Array.from({ length: count }, () => [6 * random(), 4 * random(), depthOf()]).flat();
  const [meshed, scattered] = [() => Math.floor(12 * random()) / 8, () => 1.5 * random()].map((depthOf) =>
    [100, 1000].map((count) => points(count, depthOf)),
  );
  const query = (soil, pairs) => (round) => soil.at('3d', 15 + round).matrix(...pairs);
  const soil = directStiffness(profile);
  const model = await buildRom(profile, { wave: '3d', frequency: [10, 20], maxOffset: 7.3, maxDepth: 1.5 });
  const { few, many, rom, closed } = await race(
    {
      few: query(soil, meshed),
      many: query(soil, scattered),
      rom: query(model, scattered),
      closed: query(fullSpace(profile.base), scattered),
    },
    3,
  );
  return [
    time('direct stiffness, 100 × 1000 pairs at 12 depths', few.ms),
    time('the same at scattered depths', many.ms),
    time('ROM, at scattered depths', rom.ms, matrixError('3d', rom.result, many.result)),
    time("Stokes' solution", closed.ms),
  ];
}
