import { LimitError, show } from './errors.js';

/** The sizes beyond which a request is refused at once. docs/accuracy.md lists them. */
export const limits = {
  layers: 1000,
  inputFileBytes: 64 * 2 ** 20,
  /** A workbook's XML, once unpacked. */
  workbookBytes: 32 * 2 ** 20,
  /** Cells and words in a profile file, in a point list or an accelerogram, and in a mesh. */
  profileFileValues: 500_000,
  seriesFileValues: 2_000_000,
  meshFileValues: 5_000_000,
  romFileBytes: 512 * 2 ** 20,
  /** Source–receiver pairs in one matrix (160 bytes each in P-SV). */
  matrixPairs: 10_000_000,
  /** Pairs that a command prints as text. */
  printedPairs: 250_000,
  /** Values in a list of frequencies, depths or slownesses. */
  listLength: 100_000,
  /** Complex values in one spectrum (16 bytes each). */
  spectrumValues: 50_000_000,
  printedSpectrumValues: 4_000_000,
  /** Shear wavelengths from the surface down to the base, or to the deepest point if that is lower. */
  siteWavelengths: 5000,
  /** Shear wavelengths across, and down, the box of a ROM. */
  romWavelengthsAcross: 60,
  romWavelengthsDown: 15,
  /** A slowness ROM: shear wavelengths and elements down the site, nodes and modes on an axis. */
  slownessWavelengths: 50,
  slownessElements: 400,
  slownessNodes: 20_000,
  slownessRank: 400,
  /** Its unknowns over depth and source depth, and the entries of its core. */
  slownessField: 100_000,
  slownessCore: 16_000_000,
  boundarySegments: 20_000,
  /** Two operators and the system, at 16 bytes an entry, then take 3.9 GB. */
  boundaryUnknowns: 9000,
  /** In 3D: corners of a plan, facets of all shapes, and unknowns, which each plane of symmetry raises by √2. */
  planCorners: 1000,
  surfaceFacets: 200_000,
  surfaceUnknowns: 4500,
  /** Quadrature points on a boundary; they run high only along a very thin layer. */
  boundaryPoints: 100_000,
  /** Field points of one problem, and points × frequencies (or time steps) of one result. */
  fieldPoints: 1_000_000,
  fieldValues: 20_000_000,
} as const;

/** Refuses `value` above `limit`; `what` names the thing counted and `remedy` says what to change. */
export function requireWithinLimit(what: string, value: number, limit: number, remedy: string): void {
  if (value > limit) throw new LimitError(`${show(value, 9)} ${what} exceed the limit of ${limit}. ${remedy}`);
}
