import type { CurveSet } from '../../src/report/curves.js';
import type { Profile } from '../../src/soil/profile.js';
import { dispersion } from '../../src/ssi/dispersion.js';
import { SURFACE_WAVES } from '../../src/ssi/incident-wave.js';
import type { StudyModel } from './model.js';

export function dispersionCurves(profile: Profile, { study, frequencies }: StudyModel): CurveSet {
  const given = study.results?.dispersion;
  const modes = typeof given === 'object' ? given.modes : undefined;
  const curves = SURFACE_WAVES.flatMap((type) =>
    dispersion(profile, { type, frequencies, modes }).flatMap(({ phaseVelocity, groupVelocity }, mode) => {
      const label = { item: `${type} mode ${mode}`, unit: 'm/s' };
      return [
        { ...label, quantity: 'phase velocity', chief: true, values: phaseVelocity },
        { ...label, quantity: 'group velocity', chief: false, values: groupVelocity },
      ];
    }),
  );
  return { title: 'Dispersion', axis: { name: 'f', unit: 'Hz', values: frequencies }, curves };
}
