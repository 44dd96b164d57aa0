import { isPlane, type AnyWave, type Wave } from '../../green/waves.js';
import { profileDifference } from '../../soil/lame.js';
import { describe, InputError, show } from '../../support/errors.js';
import { seal } from '../file/envelope.js';
import { SPACE_FORMAT } from '../file/header.js';
import { decodeRom } from '../load.js';
import type { Rom } from '../rom.js';
import { firstOf, lastOf, type SpaceModel } from './model.js';
import { SpaceRom } from './space-rom.js';

function modelDifference(a: SpaceModel, b: SpaceModel): string | undefined {
  if (isPlane(a.wave) !== isPlane(b.wave))
    return isPlane(b.wave) ? 'it is 3D, where a 2D ROM is expected' : 'it is 2D, where a 3D ROM is expected';
  for (const key of ['wave', 'maxOffset', 'maxDepth', 'imageDepth', 'lame'] as const) {
    const [own, other] = [JSON.stringify(a[key]), JSON.stringify(b[key])];
    if (own !== other) return `${key} is ${own} against ${other}`;
  }
  return profileDifference(a.profile, b.profile);
}

/** Joins space-domain ROMs of one site and box whose frequency ranges meet end to end, given in any order. */
export async function mergeRoms<W extends AnyWave = Wave>(roms: readonly Rom<W>[]): Promise<Rom<W>> {
  if (!Array.isArray(roms) || roms.length === 0)
    throw new InputError(`mergeRoms takes a list of one or more ROMs, not ${describe(roms)}.`);
  const models = roms.map((rom, i) => {
    if (rom instanceof SpaceRom) return rom.model;
    throw new InputError(`ROM ${i + 1} is not a space-domain ROM; only those can be merged.`);
  });
  models.forEach((model, i) => {
    const difference = modelDifference(model, models[0]);
    if (difference)
      throw new InputError(
        `ROM ${i + 1} does not match the first: ${difference}. Build all bands from one profile and box.`,
      );
  });
  const bands = models
    .flatMap((model) => model.bands)
    .sort((a, b) => firstOf(a.frequency) - firstOf(b.frequency) || lastOf(a.frequency) - lastOf(b.frequency));
  for (let i = 1; i < bands.length; i++) {
    const [end, start] = [lastOf(bands[i - 1].frequency), firstOf(bands[i].frequency)];
    if (end === start) continue;
    const fault = end < start ? 'leave a gap' : 'overlap';
    throw new InputError(
      `The ROMs ${fault} from ${show(Math.min(end, start), 17)} to ${show(Math.max(end, start), 17)} Hz. Each range must start exactly where the one before it ends.`,
    );
  }
  return decodeRom(
    await seal({ ...models[0], tolerance: Math.max(...models.map((model) => model.tolerance)), bands }, SPACE_FORMAT),
  ) as Promise<Rom<W>>;
}
