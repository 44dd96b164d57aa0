/** Standard gravity, m/s². */
export const GRAVITY = 9.80665;
const FOOT = 0.3048;
const INCH = 0.0254;
const POUND = 0.45359237;
const PSF = (POUND * GRAVITY) / FOOT ** 2;
const PCF = POUND / FOOT ** 3;

export const UNIT_SYSTEMS = ['si', 'km', 'ft'] as const;
export type UnitSystem = (typeof UNIT_SYSTEMS)[number];

export interface Unit {
  readonly name: string;
  /** Times a value in this unit gives SI. A unit weight gives a density. */
  readonly factor: number;
  /** What the unit suggests for the columns beside it. */
  readonly system?: UnitSystem;
}

type Definition = [name: string, factor: number, system?: UnitSystem, otherSpellings?: string];

const DEFINITIONS = {
  length: [
    ['m', 1, 'si', 'mbgl mbgs'],
    ['cm', 0.01],
    ['mm', 0.001],
    ['km', 1000, 'km'],
    ['ft', FOOT, 'ft', 'ftbgs ftbgl'],
    ['in', INCH, 'ft', 'inch inches'],
  ],
  velocity: [
    ['m/s', 1, 'si', 'mps ms1'],
    ['cm/s', 0.01, undefined, 'cms1'],
    ['km/s', 1000, 'km', 'kmps kms1'],
    ['ft/s', FOOT, 'ft', 'fps ftps fts1'],
  ],
  // The spellings without a 3 are what a foreign code page leaves of m³.
  density: [
    ['kg/m³', 1, 'si', 'kgm kgpm3 kgcum'],
    ['g/cm³', 1000, undefined, 'gcm gcc gmcc gmcm3 grcm3 grcc tm3 tm tfm3 tonm3 tonnem3 tonnesm3 kgdm3 kgl gml'],
    ['kN/m³', 1000 / GRAVITY, 'si', 'knm knpm3 kncum'],
    ['N/m³', 1 / GRAVITY, 'si'],
    ['pcf', PCF, 'ft', 'lbft3 lbsft3 lbfft3 lbmft3 lbft lbcuft lbcf'],
    ['kcf', 1000 * PCF, 'ft', 'kipft3 kipsft3'],
    ['slug/ft³', (PCF * GRAVITY) / FOOT, 'ft', 'slugsft3'],
  ],
  modulus: [
    ['Pa', 1, 'si', 'nm2'],
    ['kPa', 1e3, 'si', 'knm2'],
    ['MPa', 1e6, 'si', 'mnm2 nmm2'],
    ['GPa', 1e9],
    ['psf', PSF, 'ft', 'lbft2'],
    ['ksf', 1000 * PSF, 'ft', 'kipft2'],
    ['tsf', 2000 * PSF, 'ft'],
    ['psi', 144 * PSF, 'ft'],
    ['ksi', 144_000 * PSF, 'ft'],
  ],
  ratio: [
    ['ratio', 1, undefined, 'decimal dec fraction unitless dimensionless'],
    ['%', 0.01, undefined, 'percent pct percentage'],
    ['‰', 0.001],
  ],
  time: [
    ['s', 1],
    ['ms', 0.001, undefined, 'millis'],
    ['us', 1e-6, undefined, 'micros'],
  ],
  acceleration: [
    ['m/s²', 1, undefined, 'mss mps2'],
    ['g', GRAVITY, undefined, 'gs'],
    ['%g', GRAVITY / 100],
    ['mg', GRAVITY / 1000, undefined, 'millig'],
    ['cm/s²', 0.01, undefined, 'cmss gal gals'],
    ['mm/s²', 0.001, undefined, 'mmss'],
    ['ft/s²', FOOT, undefined, 'ftss'],
    ['in/s²', INCH, undefined, 'inss'],
  ],
  // Heights above a datum, known only so that they are never taken for depths.
  level: [['m AOD', 1, undefined, 'masl mamsl mod mnap mahd mrl ftmsl ftamsl']],
} satisfies Record<string, Definition[]>;

export type Dimension = keyof typeof DEFINITIONS;

/** One spelling for "kg/m³", "kg m^-3" and "KG_PER_M3". */
function spelling(text: string): string {
  return text
    .replace(/^\W*Mg(?=\W*m)/, 't')
    .replace(/[µμ]/, 'u')
    .replace('‰', 'mille')
    .replace('³', '3')
    .replace('²', '2')
    .toLowerCase()
    .replace(/per(?!cent)|[^a-z0-9%]/g, '')
    .replace(/sec(ond)?(s(?!ec))?/g, 's')
    .replace(/kilomet(er|re)s?/, 'km')
    .replace(/met(er|re)s?/, 'm')
    .replace(/f(ee|oo)t/, 'ft')
    .replace('mgm3', 'tm3');
}

const UNITS = new Map<string, Unit>();
const SPELLINGS = new Set<string>();
for (const [dimension, definitions] of Object.entries<Definition[]>(DEFINITIONS)) {
  for (const [name, factor, system, others] of definitions) {
    const unit = { name, factor, system };
    for (const key of [spelling(name), ...(others?.split(' ') ?? [])]) {
      UNITS.set(`${dimension} ${key}`, unit);
      SPELLINGS.add(key);
    }
  }
}

export function findUnit(dimension: Dimension, text: string): Unit | undefined {
  return UNITS.get(`${dimension} ${spelling(text)}`);
}

export function isUnit(text: string): boolean {
  return text.length < 24 && SPELLINGS.has(spelling(text));
}

/** The words with which a title or a note says that lengths are not in metres. */
export function foreignUnitIn(text: string): string | undefined {
  return /\b(?:feet|ft\/s|fps|imperial|us customary|km\/s)\b|(?:\bin |\bunits?[:= ]+|[([])(?:ft|km|cm|mm|inches)\b/i.exec(
    text,
  )?.[0];
}

export function unitNames(dimension: Dimension): string {
  return DEFINITIONS[dimension].map(([name]) => name).join(', ');
}

/** A value in SI, without the noise of the product: 2.89 km/s is 2890 m/s. */
export function toSi(value: number, { factor }: Unit): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}
