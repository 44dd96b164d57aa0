// The keys of a study for solids, cuts, and the displacements that a finite element model hands back.
import { Literal, type TSchema } from '@sinclair/typebox';
import type { Point } from '../../src/bem/segment.js';
import type { Material } from '../../src/soil/profile.js';
import type { Cut } from '../../src/ssi/problem.js';
import { described, either, list, record, text, typed, type Schema } from './schema-parts.js';

const name = text('How results and messages call it.');

export const solidsKey = <Shapes>(
  shape: Schema<Shapes>,
  material: TSchema,
): Schema<readonly { readonly shape: Shapes; readonly material: Material | 'void'; readonly name?: string }[]> =>
  described(
    'Elastic bodies and voids, in closed shapes. A later one replaces an earlier one where they overlap.',
    list(
      record(
        { shape, material: either('An elastic material, or none.', Literal('void'), typed<Material>(material)) },
        { name },
      ),
      0,
    ),
  );

export const cutsKey = (point: Schema<Point>): Schema<readonly Cut[]> =>
  described(
    'Straight lines across solids, on which the normal force, shear force and bending moment are wanted.',
    list(record({ from: point, to: point }, { name }), 0),
  );

export const displacementsKey = <Vector>(vector: Schema<Vector>): Schema<readonly (readonly Vector[])[]> =>
  described(
    "The model's solution, [frequency][node][direction] in m. With it, the study reports the field at its points.",
    list(list(vector)),
  );
