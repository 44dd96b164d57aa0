// Elastic bodies and voids as a user describes them, and the models of the regions that they make.
import { BoundaryModel } from '../bem/boundary-model.js';
import type { BlockProvider } from '../bem/blocks.js';
import type { Condition } from '../bem/conditions.js';
import type { Resolution } from '../bem/gaps.js';
import { layoutOf, type Layout } from '../bem/layout.js';
import { layoutMesher } from '../bem/layout-mesh.js';
import { warnOfPointContacts } from '../bem/point-contacts.js';
import { partOf, pointAt } from '../bem/segment.js';
import type { Shape } from '../bem/shapes.js';
import type { Drawing, SidedEdge } from '../bem/sides.js';
import { SolidModel } from '../bem/solid-model.js';
import type { GreensProvider } from '../green/provider.js';
import type { Wave } from '../green/waves.js';
import { mediumOf, type Medium } from '../soil/medium.js';
import { checkMaterial, warnOfOddMaterial, type Material } from '../soil/profile.js';
import { isRecord, requireKeys } from '../support/checks.js';
import { describe, InputError, type WarningHandler } from '../support/errors.js';
import { cutsOf, type CheckedCut } from './cuts.js';
import { listOf, ownerOf, shapesOf, type Cut, type Solid } from './problem.js';
import { rigidBodyModes } from './rigid-body.js';

/** One material, seen by the assembler and as a provider. */
export interface Soil {
  readonly wave: Wave;
  readonly provider: GreensProvider;
  readonly blocks: BlockProvider;
  /** The same of a full space of another material. */
  filledWith(material: Material): Soil;
}

export interface CheckedSolid {
  readonly name: string;
  readonly owner: string;
  readonly shapes: readonly Shape[];
  readonly isVoid: boolean;
  readonly material?: Material;
}

export function solidsOf(given: readonly Solid[] | undefined): CheckedSolid[] {
  return listOf('solids', given).map((solid, i) => {
    requireKeys(`Solid ${i + 1}`, solid, ['shape', 'material', 'name']);
    const shapes = shapesOf(`Solid ${i + 1}`, solid);
    const name = solid.name ?? shapes[0].name;
    const owner = ownerOf('Solid', i, name);
    if (solid.material === 'void') return { name, owner, shapes, isVoid: true };
    if (!isRecord(solid.material)) {
      throw new InputError(
        `${owner} needs a material, { cs, cp, density, damping } or "void", not ${describe(solid.material)}.`,
      );
    }
    return { name, owner, shapes, isVoid: false, material: checkMaterial(solid.material, owner) };
  });
}

/** A connected part of an elastic solid. */
export interface SolidRegion {
  readonly model: SolidModel;
  readonly medium: Medium;
  readonly provider: GreensProvider;
}

export interface Regions {
  readonly layout: Layout;
  /** The soil's. */
  readonly model: BoundaryModel;
  readonly solids: readonly SolidRegion[];
  /** A point this near to a solid lies on it, m. */
  readonly margin: number;
  readonly cuts: CheckedCut[];
}

/** kg/m³. Near enough to tell stiff from soft, for a provider that knows only its wavelengths. */
const SOIL_DENSITY = 1900;

/** `isFree` holds for the marks on which the traction is given. */
export function regionModels(
  soil: Soil,
  drawing: Drawing & { readonly solids: readonly CheckedSolid[]; readonly cuts?: readonly Cut[] },
  resolution: Resolution,
  isFree: (mark: number) => boolean,
  warn: WarningHandler,
): Regions {
  for (const { material, owner } of drawing.solids) if (material) warnOfOddMaterial(material, owner, warn);
  const layout = layoutOf(drawing, soil.blocks.ground, warn);
  const materials = layout.solids.map(({ solid }) => drawing.solids[solid].material!);
  const spaces = materials.map((material) => soil.filledWith(material));
  const hasTraction = ({ mark, lidOf, sides }: SidedEdge): boolean =>
    mark === undefined ? lidOf === undefined && sides.includes('empty') : isFree(mark);
  const modulusAhead = (face: SidedEdge): number => {
    const [fill, z] = [face.sides[1], Math.max(0, pointAt(face, -0.99)[1])];
    if (fill === 'soil') return SOIL_DENSITY * soil.blocks.wavelength(1, z, z) ** 2;
    if (typeof fill === 'number') return mediumOf(drawing.solids[fill].material!).shearModulus[0];
    return fill === 'empty' && hasTraction(face) ? 0 : Infinity;
  };
  warnOfPointContacts(layout.faces, modulusAhead, warn);
  const cuts = cutsOf(drawing.cuts, layout);
  const sections = cuts.flatMap(({ line, spans }) => spans.map(({ from, to }) => partOf(line, from, to)));
  const { meshes, spacingOf } = layoutMesher(
    layout,
    [soil, ...spaces].map(({ blocks }) => blocks),
    resolution,
    hasTraction,
    sections,
    warn,
  );
  return {
    layout,
    cuts,
    margin: layout.tolerance,
    model: new BoundaryModel(soil.blocks, layout.soil, (frequency) => meshes(frequency)[0], spacingOf),
    solids: spaces.map(({ blocks, provider }, i) => ({
      model: new SolidModel(
        blocks,
        layout.solids[i].outline,
        (frequency) => meshes(frequency)[i + 1],
        (points, reference) => rigidBodyModes(blocks.waveType, points, reference),
      ),
      medium: mediumOf(materials[i]),
      provider,
    })),
  };
}

/** The condition on a face along which nothing is given. */
export const plainCondition = ({ sides }: SidedEdge): Condition =>
  sides.includes('empty') ? 'traction' : sides.includes('bedrock') ? 'displacement' : 'welded';
