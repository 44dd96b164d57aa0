// The field at a problem's points, in the soil and in solids, from the values on the boundaries.
import type { BoundaryModel } from '../bem/boundary-model.js';
import {
  addLoadField,
  addScatteredField,
  inCases,
  lineLoadsIn,
  placeInSoil,
  type LineLoads,
} from '../bem/field-points.js';
import type { Mesh } from '../bem/mesh.js';
import type { Outline } from '../bem/outline.js';
import { boundsOf, type Point } from '../bem/segment.js';
import { liesIn, SolidField } from '../bem/solid-field.js';
import { add, scale, type Complex } from '../numerics/complex.js';
import { entry, matrixOf, multiply, rowsOf, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { mendField } from '../rom/reported-field.js';
import type { WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import type { FreeField } from './free-field.js';
import type { BoundaryReaction, MovingBedrock } from './impedance.js';
import { pointsOf } from './problem.js';
import type { Regions, Soil, SolidRegion } from './solids.js';

/** The soil's boundary, if it has one, and the solids. The soil is region 0, and solid i is region i + 1. */
export interface Models {
  readonly model?: BoundaryModel;
  readonly solids: readonly SolidRegion[];
  /** A point this near to a solid lies on it, m. */
  readonly margin: number;
}

/** A point, where it is evaluated. */
export interface Place {
  readonly point: Point;
  readonly region: number;
}

const outlineIn = ({ blocks }: Soil, { model }: Models): Outline =>
  model?.outline ?? { curves: [], ground: blocks.ground };

/** The place of each point, or none in empty space. On a face between two regions, the later one has it. */
export function placesOf(soil: Soil, models: Models, points: readonly Point[]): (Place | undefined)[] {
  requireWithinLimit('field points', points.length, limits.fieldPoints, 'Use a coarser grid.');
  const outline = outlineIn(soil, models);
  const [own, ...boxes] = [outline, ...models.solids.map(({ model }) => model.outline)].map(({ curves }) =>
    boundsOf(curves.flatMap(({ pieces }) => pieces)),
  );
  const [{ margin }, [surface = -Infinity]] = [models, outline.ground.interfaces];
  const standsAbove = boxes.some(({ top }) => top < surface);
  return placeInSoil(outline, points).map((inSoil, p) => {
    const [x, z] = points[p];
    const solid = boxes.findLastIndex(
      ({ left, right, top, bottom }, i) =>
        Math.max(left - x, x - right, top - z, z - bottom) <= margin &&
        liesIn(models.solids[i].model.outline, points[p], margin),
    );
    if (solid >= 0) return { point: points[p], region: solid + 1 };
    if (!inSoil || (standsAbove && z < surface)) return undefined;
    // A point on the boundary is evaluated a hair inside the soil, so a ROM's box must reach that far.
    if (inSoil !== points[p]) {
      soil.blocks.requireCovered({
        ...own,
        left: Math.min(own.left, inSoil[0]),
        right: Math.max(own.right, inSoil[0]),
        bottom: Math.max(own.bottom, inSoil[1]),
      });
    }
    return { point: inSoil, region: 0 };
  });
}

/** The waves and line loads of a problem, as they would act in each region if it had no boundaries. */
export class Sources {
  constructor(
    private readonly soil: Soil,
    private readonly models: Models,
    private readonly freeField: FreeField | undefined,
    private readonly loads: readonly (Place & { readonly force: readonly Complex[] })[] = [],
  ) {}

  /** The first `components` fields at points of a region, as one column. */
  at(frequency: number, region: number, points: readonly Point[], components: number): ComplexMatrix {
    const wave = region === 0 ? this.freeField : undefined;
    const field = wave?.at(frequency, points.flat(), components) ?? zeros(components * points.length, 1);
    const loads = lineLoadsIn(this.loads.filter((load) => load.region === region));
    if (loads.points.length === 0 || points.length === 0) return field;
    const { provider } = region === 0 ? this.soil : this.models.solids[region - 1];
    addLoadField(field, provider.at(this.soil.wave, frequency), 'total', loads, points);
    return field;
  }

  /** The displacements at the sources of a region's equations. A load may lie too far off for a ROM. */
  onBoundary(frequency: number, region: number, points: readonly Point[]): ComplexMatrix {
    const { provider, wave, blocks } = this.soil;
    const field = this.at(frequency, region, points, blocks.dofs);
    if (region === 0) mendField(provider, wave, frequency, [this.inSoil()], points, field);
    return field;
  }

  inSoil(): LineLoads {
    return lineLoadsIn(this.loads.filter(({ region }) => region === 0));
  }

  /** If a wave moves rigid bedrock, and an excavation reaches that. */
  bedrockUnder(regions: Regions | undefined): MovingBedrock<Mesh> | undefined {
    const { dofs, ground, waveType } = this.soil.blocks;
    const reaches = regions?.layout.excavations.some(({ pieces }) =>
      pieces.some(({ end }) => end[1] === ground.bedrock),
    );
    if (!this.freeField || !reaches) return undefined;
    return {
      motion: (frequency, { nodes, elements, order }) => {
        const motion = this.freeField!.at(
          frequency,
          nodes.map((value, i) => (i % 2 ? ground.bedrock : value)),
          dofs,
        );
        const rests = elements.map(({ shape }) => regions!.layout.faces[shape].sides.includes('bedrock'));
        return matrixOf(motion.rows, 1, (row) =>
          rests[Math.floor(row / (dofs * (order + 1)))] ? entry(motion, row, 0) : [0, 0],
        );
      },
      traction: (frequency, { nodes, normals, weights }) => {
        const { length } = waveType.components;
        const field = this.at(frequency, 0, pointsOf(nodes), length);
        return matrixOf(dofs * weights.length, 1, (row) => {
          const node = Math.floor(row / dofs);
          return waveType.traction[row % dofs]
            .map((stress, j) => scale(entry(field, node * length + stress, 0), normals[2 * node + j]))
            .reduce((a, b) => add(a, b));
        });
      },
    };
  }
}

/** The state of all regions at one frequency. A column of `cases` holds the modes' amplitudes, then the sources'. */
export class Wavefield {
  private readonly inSolids: SolidField[] = [];

  constructor(
    private readonly soil: Soil,
    private readonly models: Models,
    private readonly sources: Sources,
    private readonly frequency: number,
    private readonly reaction: BoundaryReaction | undefined,
    private readonly cases: ComplexMatrix,
  ) {}

  private incident(region: number, points: readonly Point[], components: number): ComplexMatrix {
    const { cases } = this;
    return multiply(
      this.sources.at(this.frequency, region, points, components),
      rowsOf(cases, cases.rows - 1, cases.rows),
    );
  }

  /** The first `components` fields at a place in a solid. */
  inSolid({ point, region }: Place, components: number): ComplexMatrix {
    if (!this.inSolids[region]) {
      const [{ model, medium }, { u, t }] = [this.models.solids[region - 1], this.reaction!.values[region]];
      const values = { u: multiply(u, this.cases), t: multiply(t, this.cases) };
      this.inSolids[region] = new SolidField(model, medium, this.frequency, values, (at, count) =>
        this.incident(region, [at], count),
      );
    }
    return this.inSolids[region].at(point, components);
  }

  /** The same at any places, with a row for each place and component. */
  at(places: readonly Place[], components: number, warn: WarningHandler): ComplexMatrix {
    const { frequency, reaction, cases } = this;
    const { provider, wave } = this.soil;
    const points = places.filter(({ region }) => region === 0).map(({ point }) => point);
    const inSoil = this.incident(0, points, components);
    const radiations = [inCases(this.sources.inSoil(), cases)];
    if (reaction && points.length > 0) {
      radiations[1] = addScatteredField(
        inSoil,
        this.models.model!.mesh(frequency),
        reaction.rows,
        provider.at(wave, frequency),
        multiply(reaction.scattered(), cases),
        points,
        (top, bottom) => provider.wavelength(frequency, top, bottom),
      );
    }
    mendField(provider, wave, frequency, radiations, points, inSoil, warn);
    if (points.length === places.length) return inSoil;
    const field = zeros(components * places.length, cases.columns);
    let next = 0;
    for (const p of range(places.length)) {
      const own =
        places[p].region > 0 ? this.inSolid(places[p], components) : rowsOf(inSoil, next, (next += components));
      field.data.set(own.data, p * own.data.length);
    }
    return field;
  }
}
