// Elastic bodies and voids as a user describes them, and the models of the regions that they make.
import { BoundaryModel } from '../bem/boundary-model.js';
import type { BlockProvider } from '../bem/blocks.js';
import type { Condition } from '../bem/conditions.js';
import type { Resolution } from '../bem/gaps.js';
import { layoutOf, type Layout } from '../bem/layout.js';
import { layoutMesher } from '../bem/layout-mesh.js';
import type { Shape } from '../bem/shapes.js';
import type { Drawing, SidedEdge } from '../bem/sides.js';
import { SolidModel } from '../bem/solid-model.js';
import type { GreensProvider } from '../green/provider.js';
import type { Wave } from '../green/waves.js';
import { mediumOf, type Medium } from '../soil/medium.js';
import { checkMaterial, type Material } from '../soil/profile.js';
import { isRecord, requireKeys } from '../support/checks.js';
import { describe, InputError, type WarningHandler } from '../support/errors.js';
import { listOf, shapesOf, type Solid } from './problem.js';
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

/** How messages name an entry of a list: by its place, and by its name if that says more. */
export const ownerOf = (kind: string, index: number, name: string | undefined): string => {
  const plain = `${kind} ${index + 1}`;
  return name === undefined || [plain, kind].some((text) => text.toLowerCase() === name)
    ? plain
    : `${plain} (${describe(name)})`;
};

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
}

/** `isFree` holds for the marks on which the traction is given. */
export function regionModels(
  soil: Soil,
  drawing: Drawing & { readonly solids: readonly CheckedSolid[] },
  resolution: Resolution,
  isFree: (mark: number) => boolean,
  warn: WarningHandler,
): Regions {
  const layout = layoutOf(drawing, soil.blocks.ground, warn);
  const materials = layout.solids.map(({ solid }) => drawing.solids[solid].material!);
  const spaces = materials.map((material) => soil.filledWith(material));
  const hasTraction = ({ mark, lidOf, sides }: SidedEdge): boolean =>
    mark === undefined ? lidOf === undefined && sides.includes('empty') : isFree(mark);
  const { meshes, spacingOf } = layoutMesher(
    layout,
    [soil, ...spaces].map(({ blocks }) => blocks),
    resolution,
    hasTraction,
    warn,
  );
  return {
    layout,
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
