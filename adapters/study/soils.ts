// The soils of a study: each profile or ROM that it lists, with each of the moduli that it tries.
import type { GreensProvider } from '../../src/green/provider.js';
import { looksLikeRom } from '../../src/rom/file/envelope.js';
import { decodeRom } from '../../src/rom/load.js';
import type { Rom } from '../../src/rom/rom.js';
import { withLame } from '../../src/soil/lame.js';
import { checkProfile, type Material, type Profile } from '../../src/soil/profile.js';
import { directStiffness } from '../../src/stiffness/direct-stiffness.js';
import { describe, InputError, show, SoilgreenError } from '../../src/support/errors.js';
import { readProfile } from '../formats/index.js';
import { asKeys, fromFile, type Reader } from './reader.js';
import type { StudySoil } from './schema.js';
import type { Study } from './study.js';
import { valuesOf } from './values.js';

export interface SoilCase {
  readonly mu?: number;
  readonly name?: string;
  readonly soil: GreensProvider;
}

type Model = Profile | Rom;
type Vary = NonNullable<Study['vary']>;
type Variant = Omit<SoilCase, 'soil'> & { readonly model: Model };

async function modelOf(soil: StudySoil, reader: Reader): Promise<Model> {
  if (typeof soil !== 'string' && !('file' in soil)) return checkProfile(soil);
  const { file, ...options } = typeof soil === 'string' ? { file: soil } : soil;
  delete (options as { name?: string }).name;
  return fromFile<Model>(reader, file, (bytes) => {
    if (!looksLikeRom(bytes))
      return readProfile(bytes, {
        ...options,
        onWarning: (w) => reader.onWarning({ ...w, message: asKeys(w.message) }),
      });
    const [unused] = Object.keys(options);
    if (unused) throw new InputError(`${describe(unused)} applies to a profile, but this is a ROM. Leave it out.`);
    return decodeRom(bytes);
  });
}

function withModuli(model: Model, { layer, mu }: Extract<Vary, { mu: unknown }>): Variant[] {
  const own = 'info' in model ? model.info.lame?.layer : layer;
  if (own === undefined || (layer ?? own) !== own) {
    throw new InputError(
      'info' in model
        ? `The study varies ${layer ? `layer ${layer}` : 'a layer'}, but the ROM varies ${own ? `layer ${own}` : 'none'}. Build it with that layer and a range of mu.`
        : 'In the study, vary needs "layer" when the soil is a profile.',
    );
  }
  return valuesOf('vary.mu', mu).map((mu) => ({
    mu,
    model: 'info' in model ? model.withLame({ mu }) : withLame(model, own, { mu }),
  }));
}

/** The shear modulus of every layer and the halfspace times each factor. */
function withFactors(model: Model, vary: Exclude<Vary, { mu: unknown }>): Variant[] {
  if ('info' in model)
    throw new InputError(
      'The study varies the moduli of all layers, which a ROM cannot. Give a profile, or a list with a ROM of each soil.',
    );
  const factors = 'factors' in vary ? vary.factors : [1 / (1 + vary.variation), 1, 1 + vary.variation];
  const isBracket = factors.length === 3 && factors[0] < 1 && factors[1] === 1 && factors[2] > 1;
  return factors.map((factor, i) => {
    const root = Math.sqrt(factor);
    const scaled = <M extends Material>(old: M): M => ({
      ...old,
      cs: root * old.cs,
      cp: vary.keep === 'cp' ? old.cp : root * old.cp,
    });
    const name = `${isBracket ? `${['lower', 'best', 'upper'][i]}, ` : ''}μ × ${show(factor, 4)}`;
    const base = model.base === 'rigid' ? model.base : scaled(model.base);
    try {
      return { name, model: checkProfile({ layers: model.layers.map(scaled), base }) };
    } catch (error) {
      if (!(error instanceof SoilgreenError)) throw error;
      const remedy = 'Lower the factor, or leave out "keep".';
      const message = vary.keep === 'cp' ? error.message.replace(/Check that .*/, remedy) : error.message;
      error.message = `With μ × ${show(factor, 4)}: ${message}`;
      throw error;
    }
  });
}

function nameOf(soil: StudySoil, index: number): string {
  if (typeof soil === 'string') return soil;
  if (!('file' in soil)) return soil.name ?? `soil ${index + 1}`;
  return soil.name ?? [soil.file, soil.sheet, soil.model].filter((part) => part !== undefined).join(' ');
}

export async function soilsOf({ soil, vary }: Study, reader: Reader, tolerance?: number): Promise<SoilCase[]> {
  const cases: SoilCase[] = [];
  for (const [index, given] of ([soil].flat() as StudySoil[]).entries()) {
    const model = await modelOf(given, reader).catch((error) => {
      if (error instanceof SoilgreenError && Array.isArray(soil)) error.message = `Soil ${index + 1}: ${error.message}`;
      throw error;
    });
    if (tolerance !== undefined && 'info' in model) {
      const message = `The tolerance ${tolerance} is ignored: the soil is a ROM, which was built to ${model.coverage.tolerance}. Build it again to change that.`;
      reader.onWarning({ name: 'AssumptionWarning', message });
    }
    const variants: Variant[] = !vary ? [{ model }] : 'mu' in vary ? withModuli(model, vary) : withFactors(model, vary);
    for (const { model, ...varied } of variants) {
      const name = [Array.isArray(soil) && nameOf(given, index), varied.name].filter(Boolean).join(', ');
      const provider = 'info' in model ? model : directStiffness(model, { tolerance, onWarning: reader.onWarning });
      cases.push({ ...varied, ...(name && { name }), soil: provider });
    }
  }
  return cases;
}
