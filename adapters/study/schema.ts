// The JSON Schema of a study. docs/study.schema.json is its published copy, which `soilgreen study --schema` prints.
import { WAVES } from '../../src/green/fields.js';

type Schema = Record<string, unknown>;

const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const number = (description: string, bounds: Schema = {}): Schema => ({ description, type: 'number', ...bounds });
const positive = (description: string): Schema => number(description, { exclusiveMinimum: 0 });
const unsigned = (description: string): Schema => number(description, { minimum: 0 });
const count = (description: string): Schema => ({ description, type: 'integer', minimum: 1 });
const text = (description: string): Schema => ({ description, type: 'string', minLength: 1 });
const choice = (description: string, values: readonly string[]): Schema => ({ description, enum: values });
const list = (items: Schema, minItems = 1, maxItems?: number): Schema => ({
  type: 'array',
  items,
  minItems,
  ...(maxItems && { maxItems }),
});
const record = (properties: Record<string, Schema>, required: string[] = []): Schema => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
/** Alternatives told apart by JSON type, which gives plainer errors than anyOf. */
const byType = (description: string, forms: Record<string, Schema>): Schema => ({
  description,
  type: Object.keys(forms),
  allOf: Object.entries(forms).map(([type, then]) => ({ if: { type }, then })),
});
const described = (description: string, schema: Schema): Schema => ({ description, allOf: [schema] });

const file = text('A path, relative to the study file.');
const name = text('How results and messages call it.');
const groups = described('Physical names. Default: all.', list({ type: 'string' }));
const contact = choice('Smooth contact carries no shear traction.', ['welded', 'smooth']);
const vector = (description: string): Schema => described(description, list(ref('amplitude'), 1, 3));

const SHAPES: Record<string, [properties: Record<string, Schema>, required: string[]]> = {
  strip: [
    { halfWidth: positive('m.'), embedment: unsigned('m. Default 0.'), centre: number('Its x, m. Default 0.'), name },
    ['halfWidth'],
  ],
  polygon: [{ points: list(ref('point'), 2), closed: { type: 'boolean' }, name }, ['points']],
  arc: [
    {
      centre: ref('point'),
      radius: positive('m.'),
      from: number('Degrees from x toward z (down). Default 0.'),
      to: number('Default 360.'),
      name,
    },
    ['centre', 'radius'],
  ],
  gmsh: [{ file, groups }, ['file']],
};

const material = {
  cs: positive('Shear wave velocity, m/s.'),
  cp: positive('Dilatational wave velocity, m/s.'),
  density: positive('kg/m³.'),
  damping: unsigned('Hysteretic ratio, for both waves.'),
  dampingS: unsigned('Ratio for shear waves.'),
  dampingP: unsigned('Ratio for dilatational waves.'),
};

const definitions = {
  point: { description: '[x, z] in m, with z down.', ...list({ type: 'number' }, 2, 2) },
  amplitude: byType('A number, or [re, im].', { number: {}, array: list({ type: 'number' }, 2, 2) }),
  values: byType('One value, a list, or a range with both ends.', {
    number: {},
    array: list({ type: 'number' }),
    object: record({ from: { type: 'number' }, to: { type: 'number' }, step: positive('Between values.') }, [
      'from',
      'to',
      'step',
    ]),
  }),
  shape: {
    type: 'object',
    properties: { type: choice('The kind of shape.', Object.keys(SHAPES)) },
    required: ['type'],
    allOf: Object.entries(SHAPES).map(([type, [properties, required]]) => ({
      if: { properties: { type: { const: type } }, required: ['type'] },
      then: record({ type: {}, ...properties }, required),
    })),
  },
  shapes: byType('One shape or several.', { object: ref('shape'), array: list(ref('shape')) }),
  profile: record(
    {
      layers: list(record({ thickness: positive('m.'), ...material }, ['thickness', 'cs', 'cp', 'density']), 0),
      base: byType('Rigid bedrock or a halfspace.', {
        string: { enum: ['rigid'] },
        object: record(material, ['cs', 'cp', 'density']),
      }),
    },
    ['layers', 'base'],
  ),
  soilFile: record(
    {
      file,
      damping: unsigned('Of rows that have none.'),
      poisson: number('Of rows that have no Vp.'),
      density: positive('Of rows that have none, kg/m³.'),
      columns: text('The columns in order, or the name of a layout.'),
      model: count('Which of several models in the file.'),
      base: choice('What lies below the layers.', ['rigid', 'halfspace']),
      units: text('For lengths and velocities that have no unit.'),
      sheet: { description: "A workbook's sheet.", type: ['string', 'integer'] },
      decimal: text('The decimal mark.'),
    },
    ['file'],
  ),
  building: record(
    {
      storeys: described(
        'From the ground up.',
        list(
          record(
            {
              height: positive('From the floor below, m.'),
              mass: positive('kg/m.'),
              stiffness: positive('In shear, N/m per m.'),
              inertia: unsigned('kg·m²/m.'),
            },
            ['height', 'mass', 'stiffness'],
          ),
        ),
      ),
      damping: number('The ratio in every fixed-base mode.', { minimum: 0, maximum: 0.5 }),
      dampingModel: choice('Default viscous.', ['viscous', 'hysteretic']),
      base: described("Where it stands. Default: the middle of the foundation's top.", ref('point')),
    },
    ['storeys', 'damping'],
  ),
  foundation: record(
    {
      name,
      shape: ref('shapes'),
      contact: byType('For all its shapes, or for some by name. Default welded.', {
        string: contact,
        object: { additionalProperties: contact },
      }),
      reference: described('To which its motion and forces refer. Default [0, 0].', ref('point')),
      force: vector('[Fx, Fz, M] in N/m and N·m/m, or [Fy].'),
      mass: unsigned('kg/m.'),
      inertia: unsigned('About its centre of mass, kg·m²/m.'),
      centreOfMass: described('Default: the middle of its width and depth.', ref('point')),
      building: ref('building'),
    },
    ['shape'],
  ),
  boundary: record(
    {
      shape: ref('shapes'),
      pressure: described('Pushing on the soil, Pa.', ref('amplitude')),
      traction: vector('On the soil, [tx, tz] or [ty], Pa.'),
      displacement: vector('[ux, uz] or [uy], m.'),
    },
    ['shape'],
  ),
};

const properties = {
  $schema: { type: 'string' },
  title: { type: 'string' },
  description: { type: 'string' },
  soil: byType('A profile or ROM file, a profile file with options for reading it, or a profile.', {
    string: file,
    object: { if: { required: ['file'] }, then: ref('soilFile'), else: ref('profile') },
  }),
  vary: described(
    "Repeats the study for each value of one layer's shear modulus.",
    record(
      { layer: count('From 1; the halfspace comes last. A ROM knows its own.'), mu: described('Pa.', ref('values')) },
      ['mu'],
    ),
  ),
  wave: choice("Default: the incident wave's, or psv.", WAVES),
  frequencies: described('For the steady state, Hz.', ref('values')),
  foundations: described('Rigid bodies.', list(ref('foundation'), 0)),
  boundaries: described(
    'Cavities, tunnels, trenches, canyons, and loaded stretches of the surface.',
    list(ref('boundary'), 0),
  ),
  loads: described(
    'Line loads.',
    list(record({ point: ref('point'), force: vector('[Fx, Fz] or [Fy], N/m.') }, ['point', 'force']), 0),
  ),
  incident: record(
    {
      type: choice('The plane wave.', ['SH', 'SV', 'P']),
      angle: number('Degrees from the vertical. Default 0.', { minimum: -90, maximum: 90 }),
      amplitude: number('Of the control motion in m, and a factor on an accelerogram. Default 1.'),
      control: choice('Where the amplitude or the accelerogram applies.', ['incident', 'outcrop', 'within', 'surface']),
      origin: number('The x of the control motion, m. Default 0.'),
    },
    ['type'],
  ),
  points: byType("Where to report the soil's motion: a file, a list, or a grid.", {
    string: file,
    array: list(ref('point'), 0),
    object: record({ x: ref('values'), z: ref('values') }, ['x', 'z']),
  }),
  stresses: { description: 'Whether to report stresses at the points too.', type: 'boolean' },
  accelerogram: byType('The control motion in time: two columns, or PEER AT2.', {
    string: file,
    object: record(
      {
        file,
        units: text('Of a file that names none: g, m/s2, cm/s2, …'),
        timeStep: positive('Of a file without times, s.'),
        column: count('Which column holds the acceleration.'),
        wrapped: { description: 'The samples run across each line.', type: 'boolean' },
        maxFrequency: positive('Hz.'),
        tolerance: number('Default 0.001.', { minimum: 1e-5, maximum: 0.1 }),
      },
      ['file'],
    ),
  }),
  interface: {
    description: "The edges of a finite element model, on which the soil's stiffness matrix is wanted.",
    type: 'object',
    if: { required: ['file'] },
    then: record({ file, groups }, ['file']),
    else: record({ nodes: list(ref('point'), 2), elements: list(list({ type: 'integer', minimum: 0 }, 2, 3)) }, [
      'nodes',
    ]),
  },
  mesh: record({
    order: { type: 'integer', minimum: 0, maximum: 6 },
    refinement: number('Divides element lengths.', { minimum: 0.5, maximum: 32 }),
  }),
};

export const studySchema: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'A soilgreen study',
  description: 'SI units, per metre of length; x to the right and z down.',
  ...record(properties, ['soil']),
  definitions,
};
