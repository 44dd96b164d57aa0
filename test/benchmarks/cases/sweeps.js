import { buildRom, directStiffness, loadRom } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { saveRom, workerPool } from 'soilgreen/node';
import { linspace } from '#src/numerics/sequences.js';
import { stiffnessError } from '../../helpers/errors.js';
import { box, race, ratio, time } from '../measure.js';

const COUNT = 200;

/** The build, which the other cases load, and a 200-frequency impedance sweep by each provider. */
export async function sweep({ profile, frequency, strip, path }) {
  const frequencies = linspace(...frequency, COUNT);
  const over = (soil, options) => impedance(soil, stripFoundation(strip), { frequencies, ...options });
  const { build, rom, direct, loose } = await race(
    {
      build: async () => saveRom(await buildRom(profile, { frequency, ...box }), path),
      rom: async () => over(await loadRom(path)),
      direct: () => over(directStiffness(profile)),
      loose: () => over(directStiffness(profile, { tolerance: 1e-3 })),
    },
    3,
  );
  const checked = (_, f) => f % 25 === 24;
  const exact = await over(directStiffness(profile), {
    frequencies: frequencies.filter(checked),
    mesh: { order: 3, refinement: 2 },
  });
  const error = ({ result }) => Math.max(...result.filter(checked).map((K, f) => stiffnessError(K, exact[f])));
  const { info } = await loadRom(path);
  return [
    time(`build, ${(info.bytes / 1e6).toFixed(1)} MB`, build.ms, info.error),
    time('ROM, one of 200 frequencies', rom.ms / COUNT, error(rom)),
    time('direct stiffness, one of 200', direct.ms / COUNT, error(direct)),
    time('direct stiffness at tolerance 1e-3', loose.ms / COUNT, error(loose)),
    ratio('direct stiffness at 1e-3 / ROM', loose.ms / rom.ms),
    ratio('frequencies that pay for the build', build.ms / ((loose.ms - rom.ms) / COUNT)),
  ];
}

export async function threads({ profile, frequency, strip }) {
  const pool = workerPool(2);
  const frequencies = linspace(...frequency, COUNT);
  const build = (options) => () => buildRom(profile, { frequency, ...box, ...options });
  const over = (options) => () =>
    impedance(directStiffness(profile), stripFoundation(strip), { frequencies, ...options });
  const builds = await race({ one: build({}), two: build({ pool }) }, 3);
  const sweeps = await race({ one: over({}), two: over({ pool }) }, 3);
  await pool.close();
  return [
    time('build, two threads', builds.two.ms, builds.two.result.info.error),
    ratio('build, one thread / two', builds.one.ms / builds.two.ms),
    ratio('200 direct solves, one thread / two', sweeps.one.ms / sweeps.two.ms),
  ];
}
