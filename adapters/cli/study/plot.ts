// A study's figure: its section, then a panel for each chief result. A panel says what it leaves out.
import { waveTypes } from '../../../src/green/waves.js';
import { groupBy, range } from '../../../src/numerics/sequences.js';
import { isLevel, peakOf, titleOf, type Curve, type Label } from '../../../src/report/curves.js';
import { show } from '../../../src/support/errors.js';
import type { StudyModel } from '../../study/model.js';
import { FREE_FIELD, historiesOf, INPUT } from '../../study/quantities.js';
import type { AnyStudyResult } from '../../study/result.js';
import { figure, type AxisOptions, type Panel } from '../plots/figure.js';
import { heatMapPanel } from '../plots/heat-map.js';
import { colourOf, linePanel, type Series } from '../plots/lines.js';
import { sectionPanels } from './section.js';
import { areSignificant, caseName, shownOf, type Shown } from './shown.js';

/** In one panel, as lines and as envelopes. */
const MOST_CURVES = 20;
const MOST_ENVELOPES = 4;
/** Against distance, at so many frequencies; and maps of a grid. */
const MOST_PROFILES = 6;
const MOST_MAPS = 2;
/** Of one result. */
const MOST_PANELS = 24;
/** Values that span more than this ratio get a log axis. */
const LOG_SPAN = 30;

/** Up to `count` items, spread evenly, with the last among them. */
const spread = <T>(items: readonly T[], count: number): T[] =>
  range(Math.min(items.length, count)).map(
    (i, _, { length }) => items[length > 1 ? Math.round((i * (items.length - 1)) / (length - 1)) : items.length - 1],
  );
const partOf = (shown: number, all: number, what: string): string[] =>
  shown < all ? [`${shown} of ${all} ${what}`] : [];
const noted = (panel: Panel, notes: string[]): Panel => ({ ...panel, note: notes.join('; ') || undefined });

function spansWidely(values: readonly number[]): boolean {
  const known = values.filter((value) => !Number.isNaN(value));
  const least = known.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && peakOf(known) > LOG_SPAN * least;
}

function alongOf({ axis }: Shown): AxisOptions {
  const { name, unit, values } = axis!;
  const sorted = values.toSorted((a, b) => a - b);
  // Steps that grow with the value.
  const isGeometric =
    sorted.length > 3 && sorted[0] > 0 && sorted.at(-1)! - sorted.at(-2)! > 3 * (sorted[1] - sorted[0]);
  const label = { f: 'frequency', band: 'third-octave band' }[name] ?? name;
  return { label: `${label} [${unit}]`, log: name === 'band' || isGeometric };
}

function measureOf({ key }: Shown, label: Label): string {
  if (isLevel(label)) return label.unit === 'dB' ? 'loss' : 'level';
  const named: Partial<Record<Shown['key'], string>> = {
    phase: 'phase',
    peaks: 'peak',
    responseSpectra: 'pseudo-acceleration',
    dispersion: 'speed',
    historyBands: 'rms',
  };
  return named[key] ?? 'magnitude';
}

function panelOf(shown: Shown, of: string, along: AxisOptions, label: Label, series: Series[]): Panel {
  const isSize = !isLevel(label) && label.unit !== '°' && shown.key !== 'responseSpectra';
  const log = isSize && spansWidely(series.flatMap(({ y }) => Array.from(y)));
  // A phase wraps, so no line joins its values. A lone curve of an item is named by the title.
  const drawn = series.map((one): Series => ({
    ...one,
    ...(label.unit === '°' && { style: 'dots' }),
    ...(series.length === 1 && one.label === label.item && { label: '' }),
  }));
  return linePanel(`${shown.title}: ${of}`, along, { label: `${measureOf(shown, label)} [${label.unit}]`, log }, drawn);
}

/** Of the curve at index `c`: a line for each soil, over their envelope. */
function soilSeries({ cases }: AnyStudyResult, shown: Shown, c: number): Series[] {
  const x = shown.axis!.values;
  const lines = spread(range(cases.length), MOST_CURVES).map((i, n, { length }) => ({
    label: caseName(cases[i]) || shown.cases[i][c].item,
    x,
    y: shown.cases[i][c].values,
    colour: colourOf(n, length),
  }));
  const bounds = shown.envelope?.[c];
  return bounds ? [{ label: 'envelope', x, y: bounds.upper, lower: bounds.lower, colour: '#999' }, ...lines] : lines;
}

/** What a curve is held against: the input and the free field in its direction, or a foundation's input motion. */
function referencesOf(curve: Label, all: readonly Curve[]): Curve[] {
  // "Uy …" and "floor 3 y …" are along "uy …", and "floor 3 …" along the first direction.
  const [, direction, rest] = /^(?:[uU]|floor \d+(?: (?=[xy]\b))?)([xyz])?(.*)$/.exec(curve.quantity) ?? [];
  if (rest === undefined || curve.item === INPUT || curve.item === FREE_FIELD) return [];
  const free = all.filter(({ item, quantity }) => item === FREE_FIELD && quantity.slice(2) === rest);
  return [
    ...free.filter(({ quantity }) => !direction || quantity[1] === direction).slice(0, 1),
    ...all.filter(({ item, quantity }) => item === INPUT && quantity === `control${rest}`),
    ...all.filter(({ item, quantity }) => item === curve.item && quantity === `${INPUT} ${curve.quantity}`),
  ];
}

function referenceSeries({ cases }: AnyStudyResult, shown: Shown, curve: Curve): Series[] {
  if (cases[0].interface) return [];
  // Each soil has its own free field, and only the input is common to all.
  const references = referencesOf(curve, [...shown.cases[0], ...shown.others[0]]).filter(
    ({ item }) => cases.length === 1 || item === INPUT,
  );
  return references.map(({ item, values: y }) => ({
    label: item === curve.item ? 'input motion' : item,
    x: shown.axis!.values,
    y,
    ...(item === FREE_FIELD ? { style: 'reference' } : { style: 'thin', colour: '#888' }),
  }));
}

/** Several curves in one panel: lines, or for several soils their envelopes. */
function family(
  shown: Shown,
  members: { label: string; x: number[]; pick(values: (c: number) => number[]): number[] }[],
): Series[] {
  const { envelope, cases } = shown;
  return members.map(({ label, x, pick }, n, { length }) => ({
    label,
    x,
    y: pick((c) => envelope?.[c].upper ?? cases[0][c].values),
    lower: envelope && pick((c) => envelope[c].lower),
    colour: colourOf(n, length),
    style: length > MOST_PROFILES ? 'thin' : 'line',
  }));
}

const soilNote = (result: AnyStudyResult, { envelope }: Shown): string[] =>
  result.cases.length === 1
    ? []
    : [envelope ? `envelopes of ${result.cases.length} soils` : `${caseName(result.cases[0])} alone`];

/** Where the points lie: along one coordinate, on a grid of two, or else by their distance along the list. */
function layoutOf({ wave, points }: AnyStudyResult): {
  axes: { label: string; values: number[]; down: boolean }[];
  along: number[];
} {
  const varying = waveTypes[wave].coordinates
    .map((name, d) => ({ d, label: `${name} [m]`, values: [...new Set(points.map((p) => p[d]))], down: name !== 'x' }))
    .filter(({ values }) => values.length > 1);
  if (varying.length === 1) return { axes: varying, along: points.map((point) => point[varying[0].d]) };
  const [first, second] = varying;
  const width = first?.values.length;
  const isGrid =
    varying.length === 2 &&
    points.length === width * second.values.length &&
    points.every(
      (point, p) =>
        point[first.d] === first.values[p % width] && point[second.d] === second.values[Math.floor(p / width)],
    );
  let length = 0;
  const along = points.map((point, p) => (length += p && Math.hypot(...point.map((v, d) => v - points[p - 1][d]))));
  return { axes: isGrid ? varying : [{ label: 'distance along the points [m]', values: along, down: false }], along };
}

/** One quantity at all points: against frequency or period, and against distance or as maps. */
function pointPanels(result: AnyStudyResult, shown: Shown, indices: number[]): Panel[] {
  const { axis, envelope, cases } = shown;
  const [first, panels] = [cases[0][indices[0]], [] as Panel[]];
  const steps = range(axis?.values.length ?? 1);
  const most = (lines: number): number => (envelope ? MOST_ENVELOPES : lines);
  const { axes, along } = layoutOf(result);
  if (axis && (steps.length > 1 || indices.length === 1)) {
    const chosen = spread(indices, most(axes.length > 1 ? MOST_PROFILES : MOST_CURVES));
    const members = chosen.map((c) => ({
      label: cases[0][c].item,
      x: axis.values,
      pick: (of: (c: number) => number[]) => of(c),
    }));
    const own = indices.length === 1 ? soilSeries(result, shown, indices[0]) : family(shown, members);
    const series = [...own, ...referenceSeries(result, shown, first)];
    const notes =
      indices.length === 1 ? [] : [...partOf(chosen.length, indices.length, 'points'), ...soilNote(result, shown)];
    panels.push(
      noted(
        panelOf(shown, indices.length === 1 ? titleOf(first) : first.quantity, alongOf(shown), first, series),
        notes,
      ),
    );
  }
  if (indices.length === 1 || shown.key === 'responseSpectra') return panels;
  const nameOf = (i: number): string => (axis ? `${show(axis.values[i], 4)} ${axis.unit}` : '');
  const what = axis?.name === 'band' ? 'bands' : 'frequencies';
  if (axes.length === 1) {
    const chosen = spread(steps, most(MOST_PROFILES));
    const members = chosen.map((i) => ({
      label: nameOf(i),
      x: indices.map((c) => along[cases[0][c].point!]),
      pick: (of: (c: number) => number[]) => indices.map((c) => of(c)[i]),
    }));
    const notes = [...partOf(chosen.length, steps.length, what), ...soilNote(result, shown)];
    return [...panels, noted(panelOf(shown, first.quantity, axes[0], first, family(shown, members)), notes)];
  }
  // The cautious side of an envelope.
  const side = /[iI]nsertionLoss/.test(shown.key) ? 'lower' : 'upper';
  const maps = spread(steps, MOST_MAPS).map((i, _, { length }) => {
    const values = indices.map((c) => (envelope?.[c][side] ?? cases[0][c].values)[i]);
    const scale =
      side === 'lower' || first.unit === '°'
        ? 'signed'
        : isLevel(first)
          ? 'range'
          : spansWidely(values)
            ? 'log'
            : 'magnitude';
    const map = heatMapPanel(
      `${shown.title}: ${first.quantity}`,
      axes[0],
      axes[1],
      (x, y) => values[y * axes[0].values.length + x],
      { scale },
    );
    const soils = envelope ? [`${side} envelope`] : soilNote(result, shown);
    return noted(map, [
      `${first.unit}${axis ? ` at ${nameOf(i)}` : ''}`,
      ...partOf(length, steps.length, what),
      ...soils,
    ]);
  });
  return [...panels, ...maps];
}

function dispersionPanels(result: AnyStudyResult, shown: Shown): Panel[] {
  const curves = shown.cases[0];
  return [...groupBy(range(curves.length), (c) => curves[c].item.split(' ')[0])].map(([type, indices]) => {
    const members = indices.map((c) => ({
      label: curves[c].item,
      x: shown.axis!.values,
      pick: (of: (c: number) => number[]) => of(c),
    }));
    const panel = panelOf(shown, `phase velocity of ${type} waves`, alongOf(shown), curves[0], family(shown, members));
    return noted(panel, soilNote(result, shown));
  });
}

/** At one frequency a foundation or a cut has one value, which is left to the table if there are points to draw. */
const isLone = ({ points }: AnyStudyResult, { axis, cases }: Shown): boolean =>
  axis?.values.length === 1 &&
  points.length > 1 &&
  cases[0].some(({ point }) => point !== undefined) &&
  cases[0].some(({ point }) => point === undefined);

function curvePanels(result: AnyStudyResult, shown: Shown): Panel[] {
  if (shown.key === 'dispersion') return dispersionPanels(result, shown);
  const curves = shown.cases[0];
  const indices = range(curves.length);
  const isReference = ({ item }: Curve): boolean =>
    item === INPUT || (item === FREE_FIELD && result.cases.length === 1);
  const own = indices
    .filter((c) => shown.axis && !isLone(result, shown) && curves[c].point === undefined && !isReference(curves[c]))
    .map((c) => {
      const series = [...soilSeries(result, shown, c), ...referenceSeries(result, shown, curves[c])];
      const panel = panelOf(shown, titleOf(curves[c]), alongOf(shown), curves[c], series);
      return noted(panel, partOf(MOST_CURVES, result.cases.length, 'soils'));
    });
  const atPoints = groupBy(
    indices.filter((c) => curves[c].point !== undefined),
    (c) => curves[c].quantity,
  );
  return [...own, ...[...atPoints.values()].flatMap((group) => pointPanels(result, shown, group))];
}

/** The input and the free field first, each over the same times. */
function historyPanels(result: AnyStudyResult, { study }: StudyModel): Panel[] {
  const cases = spread(result.cases, MOST_PROFILES);
  const all = cases.map((one) => historiesOf(result, one));
  const peaks = all[0].map(({ values }) => peakOf(values));
  const significant = areSignificant(all[0], peaks);
  const rank = (c: number): number => [FREE_FIELD, INPUT].indexOf(all[0][c].item);
  const motion = study.results?.motion ?? 'acceleration';
  return range(all[0].length)
    .filter((c) => all[0][c].chief && significant[c] && peaks[c] > 0 && (all[0][c].motion ?? motion) === motion)
    .sort((a, b) => rank(b) - rank(a))
    .map((c) => {
      const isCommon = all[0][c].item === INPUT;
      const series = cases.slice(0, isCommon ? 1 : undefined).map((one, i): Series => {
        const y = all[i][c].values;
        return {
          label: isCommon ? '' : caseName(one),
          x: y.map((_, n) => n * one.history!.timeStep),
          y,
          style: 'thin',
        };
      });
      const panel = linePanel(
        titleOf(all[0][c]),
        { label: 'time [s]' },
        { label: `${all[0][c].motion ?? all[0][c].quantity} [${all[0][c].unit}]` },
        series,
      );
      return noted(panel, isCommon ? [] : partOf(cases.length, result.cases.length, 'soils'));
    });
}

export function plotOf(result: AnyStudyResult, model: StudyModel): string {
  const shown = shownOf(result);
  // A motion is drawn as its level if it has one.
  const levels = new Set(shown.find(({ key }) => key === 'level')?.cases[0].map(titleOf));
  const lacksLevel = (curve: Label): boolean => !levels.has(titleOf(curve));
  const groups: [string, Panel[]][] = [
    ...shown.map((one): [string, Panel[]] => {
      const rest = {
        ...one,
        cases: one.cases.map((own) => own.filter(lacksLevel)),
        envelope: one.envelope?.filter(lacksLevel),
      };
      return [one.title, curvePanels(result, one.key === 'amplitude' ? rest : one)];
    }),
    ['Histories', historyPanels(result, model)],
  ];
  const notes = groups.flatMap(([title, { length }]) =>
    partOf(MOST_PANELS, length, 'panels').map(
      (part) => `${title}: the first ${part} are drawn. --csv, --history-csv and --export give all.`,
    ),
  );
  if (shown.some((one) => isLone(result, one)))
    notes.push('The single values of foundations and cuts are not drawn. The table gives them.');
  const panels = groups.flatMap(([, all]) => all.slice(0, MOST_PANELS));
  return figure(result.title ?? 'Study', [...sectionPanels(model), ...panels], 2, notes);
}
