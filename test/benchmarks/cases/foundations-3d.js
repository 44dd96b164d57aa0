import { buildRom, directStiffness } from 'soilgreen';
import { boxFoundation, impedance } from 'soilgreen/bem';
import { linspace } from '#src/numerics/sequences.js';
import { stiffnessError } from '../../helpers/errors.js';
import { layerOnHalfspace } from '../../helpers/sites.js';
import { atMost, race, time } from '../measure.js';

const frequencies = linspace(10, 20, 11);
const box = boxFoundation({ halfWidth: 3, halfLength: 2, embedment: 1.5 });

function processorTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A sweep of an embedded box by each provider, in processor time, with its meshes and singular integrals. */
export async function foundations3d() {
  const over = (soil, options) => impedance(soil, box, { frequencies, ...options });
  const started = processorTime();
  const model = await buildRom(layerOnHalfspace, { wave: '3d', frequency: [10, 20], maxOffset: 7.3, maxDepth: 1.5 });
  const build = processorTime() - started;
  const contenders = { direct: () => over(directStiffness(layerOnHalfspace)), rom: () => over(model) };
  const { direct, rom } = await race(contenders, 1, 0, processorTime);
  const finer = await over(directStiffness(layerOnHalfspace), { frequencies: [10, 20], mesh: { refinement: 1.5 } });
  const error = ({ result }) => Math.max(stiffnessError(result[0], finer[0]), stiffnessError(result.at(-1), finer[1]));
  const each = ({ ms }) => ms / frequencies.length;
  return [
    time('build of the ROM', build, model.info.error),
    time('direct stiffness, one of 11 frequencies', each(direct), error(direct)),
    time('ROM, one of 11', each(rom), error(rom)),
    atMost('seconds a frequency, direct stiffness', each(direct) / 1000, 2),
    atMost('seconds a frequency, ROM', each(rom) / 1000, 0.4),
  ];
}
