// An impedance request. Its keys are those of a study file, so it takes every shape that a study's foundation does.
import type { GreensProvider } from '../../src/green/provider.js';
import type { AnyWave } from '../../src/green/waves.js';
import { InputError, type WarningHandler } from '../../src/support/errors.js';
import { impedance } from '../analysis/impedance.js';
import { readInput } from '../node/files.js';
import { problemOf } from '../study/inputs.js';
import { findFault, record } from '../study/schema-parts.js';
import { study as studySchema } from '../study/schema.js';
import type { Study } from '../study/study.js';

const { foundations, mesh } = studySchema.properties;
const { shape, reference } = foundations.items.properties;
const schema = record({ shape }, { reference, mesh });

/** `K[frequency][i][j][re, im]`, flat. */
export async function impedanceOf(
  soil: GreensProvider,
  wave: AnyWave,
  keys: Record<string, unknown>,
  frequencies: Float64Array,
  onWarning: WarningHandler,
): Promise<Float64Array> {
  const fault = findFault(schema, keys);
  if (fault) throw new InputError(`The impedance request${fault.place && `'s ${fault.place}`} ${fault.problem}.`);
  const study = {
    foundations: [{ shape: keys.shape, reference: keys.reference }],
    wave,
    mesh: keys.mesh,
  } as unknown as Study;
  const [foundation] = (await problemOf(study, { readFile: readInput, onWarning })).foundations!;
  const options = { wave, frequencies, reference: foundation.reference, mesh: study.mesh, onWarning };
  return Float64Array.from((await impedance(soil, foundation.shape, options)).flat(3));
}
