import { range } from '../../numerics/sequences.js';
import { show, type WarningHandler } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import { Assembler, type BoundaryRows } from '../assembler.js';
import type { BlockProvider, BlockSource } from '../blocks.js';
import { checkMeshOptions, type MeshOptions } from '../mesh.js';
import type { Mirror } from '../mirror.js';
import type { Operators, Quadrature } from '../operators.js';
import { warnOfMagnifiedError } from '../stiff-ground.js';
import { gaussRule } from './element-rules.js';
import { warnOfNarrowGaps } from './gaps.js';
import { integrateSingular, quadratureOf, sourcesOf } from './integrals.js';
import { confinementAt, DEFAULT_ORDER, surfaceMeshOf, wavelengthAt, type Element, type SurfaceMesh } from './mesh.js';
import { gridOn } from './patch.js';
import { TOO_FINE, touchedPatches, type Sheet, type Surface } from './surface.js';
import { distance, type Bounds, type Point3d } from './vectors.js';

/** The regular part has a kink at its source, whose error falls as the cube of the spacing. */
const POINTS_PER_WAVELENGTH = 11;
/** Against the thickness of a nearby layer. */
const LAYER_SPACING = 0.7;
/** Points of the regular part on a whole mesh, beyond which a thin layer is not followed. */
const MOST_POINTS = 20_000;
/** An excavation's first eigenfrequency has a wavelength of at most 4 times its depth or width; this leaves a margin. */
const RESONANT_WAVELENGTH = 5.5;
/** The steps of the R₂ sequence, which spreads points evenly and on no plane of symmetry. */
const STEPS = [0.7548776662466927, 0.5698402909980532];
/** Points tried in an excavation's bounding box. */
const CANDIDATES = 2000;

/** Points in an excavation, where the boundary integrals must cancel (CHIEF, Schenck 1968). They lie at few depths. */
function interiorPoints(sheet: Sheet, wavelength: number): Point3d[] {
  const { low, high } = sheet;
  const extents = range(3).map((axis) => high[axis] - low[axis]);
  const least = Math.min(...extents);
  if (!(wavelength < RESONANT_WAVELENGTH * least)) return [];
  const wanted = Math.ceil(3 * extents.reduce((product, extent) => product * (1 + extent / wavelength), 1));
  const depths = Math.ceil(2 + (2 * extents[2]) / wavelength);
  const found: Point3d[] = [];
  for (let i = 1; i <= CANDIDATES && found.length < wanted; i++) {
    const [x, y] = STEPS.map((step, axis) => low[axis] + extents[axis] * ((0.5 + i * step) % 1));
    const point: Point3d = [x, y, low[2] + (extents[2] * ((i % depths) + 0.2)) / depths];
    // A thin body leaves less room.
    const clearance = 0.15 * Math.min(least, wavelength) * (1 - i / CANDIDATES) ** 4 + 1e-4 * least;
    if (sheet.encloses(point) && touchedPatches(sheet, point, clearance).length === 0) found.push(point);
  }
  return found;
}

/** The largest horizontal distance between a surface's points, or from `points` to them; m. */
export function spreadOf({ sheets }: Surface, points?: readonly Point3d[]): number {
  const discs = sheets.flatMap(({ patches }) => {
    const { axis, coefficients } = patches[0];
    if (axis) return [{ x: axis[0], y: axis[1], radius: coefficients[0] - coefficients[3] }];
    return patches.flatMap((patch) => gridOn(patch, 3)).map(([x, y]) => ({ x, y, radius: 0 }));
  });
  const distinct = [...new Map(discs.map((disc) => [`${disc.x} ${disc.y}`, disc])).values()];
  let spread = 0;
  for (const a of points?.map(([x, y]) => ({ x, y, radius: 0 })) ?? distinct)
    for (const b of distinct)
      spread = Math.max(spread, Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2) + a.radius + b.radius);
  return spread;
}

/** The 3D assembler: the operators of the soil around a surface, at any frequency. */
export class SurfaceModel extends Assembler<SurfaceMesh> {
  private readonly options: Required<MeshOptions>;
  /** The least distance between the regular part's points, m. */
  private readonly finest: number;

  constructor(
    soil: BlockProvider,
    readonly surface: Surface,
    options: MeshOptions = {},
  ) {
    super(soil);
    this.options = checkMeshOptions({ ...options, order: options.order ?? DEFAULT_ORDER });
    soil.requireCovered({ left: 0, right: spreadOf(surface), top: 0, bottom: surface.high[2] });
    const area = surface.sheets.reduce((sum, { size, low, high }) => sum + size * distance(low, high), 0);
    this.finest = Math.sqrt(area / MOST_POINTS);
  }

  /** The regular part holds waves that have crossed a layer, so it varies over the thickness of those nearby; m. */
  private layerScale({ low, high }: Bounds): number {
    const { interfaces } = this.soil.ground;
    return interfaces.slice(1).reduce((least, bottom, i) => {
      const top = interfaces[i];
      return Math.min(least, bottom - top + Math.max(0, top - high[2], low[2] - bottom));
    }, Infinity);
  }

  /** The Gauss points along each span of an element that the regular part needs. */
  regularCounts(element: Element, frequency: number): number[] {
    const waves = wavelengthAt(element, this.soil, frequency) / POINTS_PER_WAVELENGTH;
    const layers = LAYER_SPACING * this.layerScale(element);
    const care = Math.cbrt(element.magnification);
    const spacing = Math.min(waves / care, Math.max(this.finest, layers / Math.sqrt(care))) / this.options.refinement;
    return element.spans.map(({ count, length, power }) =>
      // Points that differ from the nodes stay off the kink.
      Math.max(count > 2 ? count + 1 : count, Math.ceil((length * (power === 2 ? 1.2 : 1)) / spacing)),
    );
  }

  protected meshFor(frequency: number): SurfaceMesh {
    return surfaceMeshOf(this.surface, this.options, this.soil, frequency);
  }

  protected override requireSolvable({ nodes }: SurfaceMesh, mirror: Mirror | undefined): void {
    const limit = Math.floor(limits.surfaceUnknowns * Math.sqrt(2 ** (mirror?.planes.length ?? 0)));
    requireWithinLimit('boundary unknowns', nodes.length, limit, TOO_FINE);
  }

  protected regularRule({ elements }: SurfaceMesh, frequency: number): Quadrature {
    return quadratureOf(elements.map((element) => gaussRule(element, this.regularCounts(element, frequency))));
  }

  protected nodeRows(mesh: SurfaceMesh, blocks: BlockSource, nodes: readonly number[]): BoundaryRows {
    const { interfaces } = this.soil.ground;
    const sources = sourcesOf(mesh, nodes, interfaces);
    return { sources, ...integrateSingular(mesh, blocks, sources, nodes, interfaces) };
  }

  protected interiorRows(mesh: SurfaceMesh, blocks: BlockSource, points: Float64Array): Operators {
    return integrateSingular(mesh, blocks, points);
  }

  protected interiorPoints(frequency: number): number[] {
    return this.surface.sheets.flatMap((sheet) =>
      interiorPoints(sheet, this.soil.wavelength(frequency, sheet.low[2], sheet.high[2])).flat(),
    );
  }

  warnOfGround(warn: WarningHandler): void {
    const confined = this.surface.sheets.flatMap(({ patches, size }) =>
      patches.flatMap((patch) => confinementAt(patch, this.soil).map((one) => ({ ...one, width: 2 * size }))),
    );
    warnOfMagnifiedError(confined, this.soil, warn);
    warnOfNarrowGaps(this.surface, this.soil, this.options.refinement, warn);
    const thinnest = Math.min(...this.surface.sheets.map((sheet) => this.layerScale(sheet)));
    if (thinnest >= this.finest / this.options.refinement) return;
    warn({
      name: 'AccuracyWarning',
      message: `A layer at the foundation is only about ${show(thinnest, 2)} m thick, and the mesh follows layers down to ${show(this.finest / this.options.refinement, 2)} m. Results may err by several percent. Merge the layer with a neighbour, or raise the mesh refinement.`,
    });
  }
}
