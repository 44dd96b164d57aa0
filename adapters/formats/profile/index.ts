import { checkProfile, type Profile } from '../../../src/soil/profile.js';
import { describe, FileError, printWarning, show } from '../../../src/support/errors.js';
import { limits } from '../../../src/support/limits.js';
import { chooseSheets, openFile, placeOf, splitTable, type Table } from '../table.js';
import { type FileData, parseIfJson, repeatedKey } from '../text.js';
import { checkLayerCount, checkLayerNumbers, checkThickLayers, checkTotalThickness } from './agreement.js';
import { deepsoilTable } from './deepsoil.js';
import { type Entry, readEntries } from './entries.js';
import { jsonLayering, jsonModels } from './json.js';
import { findLayering, type Layering } from './layering.js';
import { findMaterials } from './materials.js';
import { bareModels, findModels, type Model } from './models.js';
import { checkOptions, type ProfileOptions, type Reading } from './options.js';

function chooseModel<T>(
  models: readonly T[],
  { options: { model } }: Reading,
  name: (model: T) => string,
  other = '',
): T {
  if (model === undefined ? models.length === 1 : model <= models.length) return models[(model ?? 1) - 1];
  if (model !== undefined) {
    throw new FileError(
      `--model is ${model}, but the file holds ${models.length === 1 ? 'one model' : `${models.length} models`}, counted from 1.`,
    );
  }
  const list = models.slice(0, 6).map((each, index) => `${index + 1}: ${name(each)}`);
  throw new FileError(
    `The file holds ${models.length} models (${list.join('; ')}${models.length > 6 ? '; …' : ''}). ` +
      `Choose one with --model 1 to ${models.length}${other}.`,
  );
}

/** What a model96 file may say that a profile cannot hold. */
function reviewModel96({ table, rows }: Model, entries: readonly Entry[], { options, assume }: Reading): void {
  if (table.rows.some(({ cells }) => /^SPHERICAL( EARTH)?$/i.test(cells.join(' ').trim())))
    assume('The model is for a spherical earth; its layers are read as flat.');
  if (rows.some(({ cells }) => cells.slice(6, 8).some((eta) => Number(eta)))) {
    assume('ETAP and ETAS make Q depend on frequency; they are not read, and the damping is constant.');
  }
  if (options.damping === undefined || !entries.every(({ values }) => values.inverseQs === 0 && values.inverseQp === 0))
    return;
  assume('Every Q in the file is 0, which stands for no attenuation; --damping is used instead.');
  for (const { values } of entries) {
    delete values.inverseQs;
    delete values.inverseQp;
  }
}

function tableLayering(tables: readonly Table[], reading: Reading): Layering {
  const named = tables.flatMap(findModels);
  const models = named.length > 0 ? named : tables.flatMap(bareModels);
  if (models.length === 0) {
    throw new FileError(
      'The file holds no table of layers. A profile has a row for each layer, with at least a thickness and Vs.',
    );
  }
  const name = ({ name, table, rows }: Model): string =>
    name ? describe(name) : rows[0] ? placeOf(table, rows[0]) : 'empty';
  const model = chooseModel(models, reading, name, tables.length > 1 ? ', or with --sheet' : '');
  const entries = readEntries(model, reading);
  if (model.format === 'model96') reviewModel96(model, entries, reading);
  // Geopsy ignores the thickness of the last row. With --base, that row is a layer like any other.
  const isGeopsy = model.format === 'geopsy' && reading.options.base === undefined;
  const { where, values } = entries.at(-1) ?? {};
  if (isGeopsy && values?.thickness && values.thickness < Infinity) {
    reading.assume(
      `${where} is the halfspace of a Geopsy model, so its thickness of ${show(values.thickness)} m is not used. --base rigid makes it a layer on bedrock.`,
    );
  }
  const layering = findLayering(entries, model.format === 'model96' || isGeopsy, reading);
  if (models.length === 1 && !model.format) {
    checkLayerCount(model, entries.length, reading);
    checkTotalThickness(model, layering, reading);
  }
  checkLayerNumbers(model, reading);
  checkThickLayers(layering, reading);
  return layering;
}

function fileLayering(data: FileData, reading: Reading): Layering {
  const { options, assume } = reading;
  const content = openFile(data, limits.profileFileValues);
  if (typeof content !== 'string') return tableLayering(chooseSheets(content, options.sheet, '--sheet'), reading);
  const json = parseIfJson(content);
  for (const option of json === undefined ? (['sheet'] as const) : (['sheet', 'columns', 'decimal'] as const)) {
    if (options[option] !== undefined)
      assume(`--${option} is not used: the file is ${json === undefined ? 'not a workbook' : 'JSON'}.`);
  }
  if (json === undefined) return tableLayering([deepsoilTable(content) ?? splitTable(content)], reading);
  const repeated = repeatedKey(content);
  if (repeated) assume(`The file gives ${repeated}; the last value is used.`);
  return jsonLayering(
    chooseModel(jsonModels(json), reading, () => 'a profile'),
    reading,
  );
}

/**
 * Reads a soil profile from JSON, CSV, a table with tabs or spaces, an .xlsx workbook, or a Geopsy, CPS model96 or
 * DEEPSOIL file, told apart by content. What the file leaves open is a `FileError` that names the option to settle it.
 */
export function readProfile(data: FileData, options: ProfileOptions = {}): Profile {
  checkOptions(options);
  const assumptions = new Set<string>();
  const unread: string[] = [];
  const reading: Reading = {
    options,
    assume: (message) => void assumptions.add(message),
    passOver: (message) => void unread.push(message),
    needs: [],
  };
  const { layers, base } = fileLayering(data, reading);
  const entries = layers.map(({ entry }) => entry);
  const materials = findMaterials(base === 'rigid' ? entries : [...entries, base], reading);
  if (reading.needs.length > 0) throw new FileError([...reading.needs, ...unread].join(' '));
  const profile = checkProfile({
    layers: layers.map(({ thickness }, index) => ({ thickness, ...materials[index] })),
    base: base === 'rigid' ? base : materials.at(-1),
  });
  for (const message of [...unread, ...assumptions])
    (options.onWarning ?? printWarning)({ name: 'AssumptionWarning', message });
  return profile;
}
