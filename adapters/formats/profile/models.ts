// Finds the soil models in a table, whatever its layout.
import { FileError } from '../../../src/support/errors.js';
import { bareSection, findSections, type Section } from '../header.js';
import { countNumbers, isBlank, isNumeric, isRunOfNumbers } from '../numbers.js';
import { MAX_COLUMNS, placeOf, type Row, type Table } from '../table.js';
import { GEOMETRY, meaningOf, type Quantity, STIFFNESS } from './columns.js';

/** The rows of one soil model. `labels` is empty if nothing names the columns. */
export interface Model extends Section {
  readonly table: Table;
  /** What tells it from the file's other models. */
  readonly name?: string;
  readonly format?: 'geopsy' | 'model96';
}

const MODEL96_LABELS = ['H (km)', 'Vp (km/s)', 'Vs (km/s)', 'Rho (g/cm3)', 'Qp', 'Qs', 'EtaP', 'EtaS'];
const GEOPSY_LABELS = ['thickness', 'Vp', 'Vs', 'density'];
/** A column that tells several sites in one table apart. */
const SITE_LABEL =
  /^(bore ?hole|boring|bh|hole|site|station|profile|model|location|loca|sounding|cpt|scpt|reali[sz]ation)[ _.-]*(id|no|nr|name|number|#)?\.?$/i;

const lineOf = (row: Row): string => row.cells.join(' ').trim();
const filledCells = ({ cells }: Row): Row['cells'] => cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);

/** The rows after each line `MODEL.01` and its header. Only what is an isotropic stack of uniform layers is read. */
function model96Models(table: Table): Model[] {
  const rows = table.rows.filter((row) => !row.comment);
  const isStart = (row?: Row): boolean => row !== undefined && /^MODEL(\.01)?$/i.test(lineOf(row));
  const isSymmetry = (row?: Row): boolean => row !== undefined && /^(TRANSVERSE |AN)?ISOTROPIC$/i.test(lineOf(row));
  const starts = rows.flatMap((row, index) =>
    isStart(row) &&
    // The line after the first is a title, which may say anything.
    !isStart(rows[index - 1]) &&
    rows.slice(index + 1, index + 5).some((next) => /^KGS|ISOTROPIC/i.test(lineOf(next)))
      ? [index]
      : [],
  );
  return starts.map((start, index) => {
    const block = rows.slice(start, starts[index + 1]);
    const keywords = block.findIndex((row, at) => at > 0 && isSymmetry(row) && !isSymmetry(block[at + 1]));
    [/^ISOTROPIC/i, /^KGS/i, /^(FLAT|SPHERICAL)/i, /^1-D/i, /^CONSTANT/i].forEach((keyword, offset) => {
      const row = block[(keywords < 0 ? 2 : keywords) + offset];
      if (row && keyword.test(lineOf(row))) return;
      throw new FileError(
        `${row ? `${placeOf(table, row)} of the model96 header says "${lineOf(row).slice(0, 40)}"` : 'The model96 header is cut short'}. ` +
          'Only ISOTROPIC, KGS, 1-D models of CONSTANT VELOCITY layers can be read.',
      );
    });
    const labelRow = block.findIndex((row, at) => at > keywords && /^HR?\b.*VP.*VS/i.test(lineOf(row)));
    const body = block.slice(labelRow < 0 ? 12 : labelRow + 1);
    const short = body.find((row) => countNumbers(row.cells) > 0 && filledCells(row).length < 6);
    if (short) throw new FileError(`${placeOf(table, short)}: a model96 row starts with H, VP, VS, RHO, QP and QS.`);
    return { table, labels: MODEL96_LABELS, rows: body, format: 'model96' };
  });
}

/** Blocks of a layer count and that many rows. */
function geopsyModels(table: Table): Model[] {
  const rows = table.rows.filter((row) => !row.comment);
  const isCount = (row: Row): boolean => filledCells(row).length === 1 && /^\d+$/.test(`${row.cells[0]}`);
  const isLayer = (row: Row): boolean => [4, 6].includes(countNumbers(row.cells)) && isNumeric(row.cells[0]);
  const first = rows.findIndex((row) => isCount(row) || isLayer(row));
  if (first < 0 || !isCount(rows[first]) || !rows[first + 1] || !isLayer(rows[first + 1])) return [];
  const starts = rows.flatMap((row, index) => (isCount(row) ? [index] : []));
  return starts.map((start, index) => {
    const body = rows
      .slice(start + 1, starts[index + 1])
      .filter(({ cells }) => isNumeric(cells[0]) || countNumbers(cells) > 2);
    const count = Number(rows[start].cells[0]);
    if (body.length !== count) {
      throw new FileError(
        `${placeOf(table, rows[start])} announces a Geopsy model of ${count} rows, but ${body.length} follow. ` +
          'Correct the count, or restore the missing rows.',
      );
    }
    return { table, labels: GEOPSY_LABELS, rows: body, format: 'geopsy' };
  });
}

/** One model for each name in a column such as "Borehole". A blank continues the name above. */
function splitBySite(table: Table, { labels, rows }: Section): Model[] {
  const column = labels.findIndex((label) => SITE_LABEL.test(label));
  const sites = new Map<string | undefined, Row[]>();
  let name: string | undefined;
  for (const row of column < 0 ? [] : rows) {
    if (!isBlank(row.cells[column]) && countNumbers(row.cells) > 1) name = `${row.cells[column]}`;
    if (!sites.has(name)) sites.set(name, []);
    sites.get(name)!.push(row);
  }
  if (sites.get(undefined)?.every(({ cells }) => countNumbers(cells) < 2)) sites.delete(undefined);
  if (sites.size < 2) return [{ table, labels, rows }];
  return Array.from(sites, ([name, rows]) => ({ table, labels, rows, name }));
}

const describesLayers = (quantities: Quantity[]): boolean =>
  [GEOMETRY, STIFFNESS].every((kind) => quantities.some((quantity) => kind.includes(quantity)));

/** A table with a row for each quantity and a column for each layer, turned the usual way. */
function transposed(table: Table): Table | undefined {
  const rows = table.rows.filter(
    ({ cells, comment }) =>
      !comment && cells.length <= MAX_COLUMNS && countNumbers(cells) > 0 && meaningOf(`${cells[0]}`),
  );
  if (!describesLayers(rows.map(({ cells }) => meaningOf(`${cells[0]}`)!.quantity))) return undefined;
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  if (table.delimiter === ' ' && rows.some(({ cells }) => cells.length < width)) return undefined;
  const turned = Array.from({ length: width }, (_, at) => ({
    line: at + 1,
    cells: rows.map(({ cells }) => cells[at] ?? ''),
    doubts: rows.flatMap(({ doubts = [] }, column) =>
      doubts.filter((doubt) => (doubt.column ?? at) === at).map(({ text }) => ({ column, text })),
    ),
  }));
  return { ...table, rows: turned, isTransposed: true };
}

/** The models whose format or header tells what the columns are. */
export function findModels(table: Table): Model[] {
  const headed = (source: Table | undefined): Model[] =>
    source ? findSections(source, meaningOf, describesLayers).flatMap((section) => splitBySite(source, section)) : [];
  for (const find of [model96Models, geopsyModels, headed, () => headed(transposed(table))]) {
    const models = find(table);
    if (models.length > 0) return models;
  }
  return [];
}

/** The numbers of a table in which `findModels` finds nothing, with as much of a header as there is. */
export function bareModels(table: Table): Model[] {
  const [partial] = findSections(table, meaningOf, (quantities) => quantities.length > 1);
  const bare = bareSection(
    table,
    ({ cells }) =>
      cells.some(isRunOfNumbers) ||
      (countNumbers(cells) > 1 &&
        (table.delimiter !== ' ' || isNumeric(cells[0]) || 2 * countNumbers(cells) > cells.length)),
  );
  const section = partial && partial.rows.length >= bare.rows.length ? partial : bare;
  return section.rows.length > 0 ? splitBySite(table, section) : [];
}
