// Every key of a study, from which come its type, its check and docs/study.schema.json (`soilgreen study --schema`).
import {
  Boolean as flag,
  Integer,
  Literal,
  Object as ObjectOf,
  type Static,
  String as anyText,
} from '@sinclair/typebox';
import type { Point } from '../../src/bem/segment.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import { ALL_WAVES } from '../../src/green/waves.js';
import { MOTIONS } from '../../src/report/motion.js';
import type { Profile } from '../../src/soil/profile.js';
import type { AccelerogramOptions, ProfileOptions, SeriesOptions } from '../formats/index.js';
import {
  choice,
  count,
  defined,
  described,
  either,
  list,
  number,
  positive,
  publish,
  record,
  type Schema,
  text,
  typed,
  unsigned,
} from './schema-parts.js';
import { cutsKey, displacementsKey, solidsKey } from './solid-keys.js';

const file = text('A path, relative to the study file.');
const name = text('How results and messages call it.');
const groups = described('Physical names. Default: all.', list(anyText()));
const pair = typed<Point>(list(number(), 2, 2));
const point = defined('point', described('[x, z] in m, with z down.', pair));
const place = defined(
  'place',
  described('[x, z], or in 3D [x, y, z], in m, with z down.', typed<Point | Point3d>(list(number(), 2, 3))),
);
const plan = defined('plan', described('[x, y] in m.', pair));
const amplitude = defined('amplitude', either('A number, or [re, im].', number(), pair));
const vector = list(amplitude, 1, 3);
const range = record({ from: number(), to: number(), step: positive('Between values.') });
const values = defined(
  'values',
  either('One value, a list, or a range with both ends.', number(), list(number()), range),
);

const embedment = unsigned('m. Default 0.');
const upright = { embedment, centre: described('Default [0, 0].', plan), name };
const shape = defined(
  'shape',
  either(
    'A shape, whose kind is its type. A box, a cylinder and a prism are 3D.',
    record(
      { type: Literal('strip'), halfWidth: positive('m.') },
      { embedment, centre: number('Its x, m. Default 0.'), name },
    ),
    record({ type: Literal('polygon'), points: list(point, 2) }, { closed: flag(), name }),
    record(
      { type: Literal('arc'), centre: point, radius: positive('m.') },
      { from: number('Degrees from x toward z (down). Default 0.'), to: number('Default 360.'), name },
    ),
    record({ type: Literal('box'), halfWidth: positive('Along x, m.'), halfLength: positive('Along y, m.') }, upright),
    record({ type: Literal('cylinder'), radius: positive('m.') }, upright),
    record({ type: Literal('prism'), plan: list(plan, 3) }, { embedment, name }),
    record({ type: Literal('gmsh'), file }, { groups }),
  ),
);
const shapes = defined('shapes', either('One shape or several.', shape, list(shape)));

const elasticity = {
  cs: positive('Shear wave velocity, m/s.'),
  cp: positive('Dilatational wave velocity, m/s.'),
  density: positive('kg/m³.'),
};
const damping = {
  damping: unsigned('Hysteretic ratio, for both waves.'),
  dampingS: unsigned('Ratio for shear waves.'),
  dampingP: unsigned('Ratio for dilatational waves.'),
};
const profile = typed<Profile & { readonly name?: string }>(
  record(
    {
      layers: list(record({ thickness: positive('m.'), ...elasticity }, damping), 0),
      base: either('Rigid bedrock or a halfspace.', Literal('rigid'), record(elasticity, damping)),
    },
    { name },
  ),
);
const tableOptions = {
  sheet: either("A workbook's sheet.", anyText(), Integer()),
  decimal: text('The decimal mark: point or comma.'),
};
const soilFile = record(
  { file },
  {
    damping: unsigned('Of rows that have none.'),
    poisson: number('Of rows that have no Vp.'),
    density: positive('Of rows that have none, kg/m³.'),
    columns: text('The columns in order, or the name of a layout.'),
    model: count('Which of several models in the file.'),
    base: choice('What lies below the layers.', ['rigid', 'halfspace']),
    units: text('For lengths and velocities that have no unit.'),
    ...tableOptions,
    name,
  },
);
const soil = defined(
  'soil',
  either(
    'A profile or ROM file, a profile file with options for reading it, or a profile.',
    file,
    typed<{ readonly file: string; readonly name?: string } & ProfileOptions>(soilFile),
    profile,
  ),
);
const keep = choice("What stays as the shear moduli change: Poisson's ratio (the default), or cp.", ['poisson', 'cp']);
const vary = either(
  'Repeats the study for other shear moduli: of all layers by factors or a variation, or of one layer.',
  record(
    { factors: described('On the shear modulus of all layers.', list(positive('1 is the soil as given.'))) },
    { keep },
  ),
  record({ variation: positive('Cv, for the factors 1 / (1 + Cv), 1 and 1 + Cv: lower, best and upper.') }, { keep }),
  record({ mu: described('Pa.', values) }, { layer: count('From 1; the halfspace comes last. A ROM knows its own.') }),
);

const inertia = (about: string): Schema<number | readonly number[]> =>
  either(
    `About ${about}: in kg·m²/m, or in 3D [Ixx, Iyy, Izz] in kg·m².`,
    unsigned('2D.'),
    list(unsigned('3D.'), 3, 3),
  );
const storey = record(
  {
    height: positive('From the floor below, m.'),
    mass: positive('kg/m, or kg in 3D.'),
    stiffness: either(
      'In shear, N/m per m; in 3D N/m, which may differ along [x, y].',
      positive('One.'),
      list(positive('Along x or y.'), 2, 2),
    ),
  },
  { inertia: inertia('its own centre') },
);
const building = record(
  {
    storeys: described('From the ground up.', list(storey)),
    damping: number('The ratio in every fixed-base mode.', { minimum: 0, maximum: 0.5 }),
  },
  {
    dampingModel: choice('Default viscous.', ['viscous', 'hysteretic']),
    base: described("Where it stands. Default: the middle of the foundation's top.", place),
  },
);

const contact = choice('Smooth contact carries no shear traction.', ['welded', 'smooth']);
const contactByName = typed<Readonly<Record<string, Static<typeof contact>>>>(
  ObjectOf({}, { additionalProperties: contact }),
);
const foundation = record(
  { shape: shapes },
  {
    name,
    contact: either('For all its shapes, or for some by name. Default welded.', contact, contactByName),
    reference: described('To which its motion and forces refer. Default: the origin.', place),
    force: described(
      '[Fx, Fz, M] in N/m and N·m/m, or [Fy]; in 3D [Fx, Fy, Fz, Mx, My, Mz] in N and N·m.',
      list(amplitude, 1, 6),
    ),
    mass: unsigned('kg/m, or kg in 3D.'),
    inertia: inertia('its centre of mass'),
    centreOfMass: described('Default: the middle of its width and depth.', place),
    building,
  },
);
const boundary = record(
  { shape: shapes },
  {
    name,
    pressure: described('Pushing on the soil, Pa.', amplitude),
    traction: described('On the soil, [tx, tz] or [ty], Pa.', vector),
    displacement: described('[ux, uz] or [uy], m.', vector),
  },
);

const incident = record(
  { type: choice('A plane wave from below, or a surface wave.', ['SH', 'SV', 'P', 'Rayleigh', 'Love']) },
  {
    angle: number('Degrees from the vertical. Default 0; for a surface wave 90 (toward +x) or −90.', {
      minimum: -90,
      maximum: 90,
    }),
    azimuth: number('In 3D: degrees from x toward y by which the wave is turned. Default 0.', {
      minimum: -360,
      maximum: 360,
    }),
    amplitude: number('Of the control motion in m, and a factor on an accelerogram. Default 1.'),
    control: choice('Where the amplitude or the accelerogram applies.', ['incident', 'outcrop', 'within', 'surface']),
    origin: number('The x of the control motion, m. Default 0.'),
    mode: Integer({ description: 'Of a surface wave. Default 0, the fundamental.', minimum: 0 }),
    direction: choice("Of a Rayleigh wave's control motion. Default z.", ['x', 'z']),
  },
);
const band = {
  maxFrequency: positive('Hz.'),
  tolerance: number('Default 0.001.', { minimum: 1e-5, maximum: 0.1 }),
};
const recordFile = record(
  { file },
  {
    units: text('Of a file that names none: g, m/s2, cm/s2, …'),
    timeStep: positive('Of a file without times, s.'),
    column: count('Which column or channel holds the acceleration.'),
    wrapped: flag({ description: 'The samples run across each line, several to a line.' }),
    ...tableOptions,
    ...band,
  },
);
const forceFile = record(
  { file },
  {
    timeStep: positive('Of a file without times, s.'),
    column: count('Which column holds the force.'),
    ...tableOptions,
    ...band,
  },
);
const forceHistory = either(
  'The factor in time on all forces, loads, pressures, tractions and displacements: a file, a pulse, or values.',
  file,
  typed<Static<typeof forceFile> & SeriesOptions>(forceFile),
  record({ pulse: choice('sin or sin², of height 1.', ['half-sine', 'haversine']), duration: positive('s.') }, band),
  record({ values: list(number(), 2), timeStep: positive('s.') }, band),
);

const ratio = number('0.05 for 5%.', { minimum: 0, maximum: 0.9 });
const results = record(
  {},
  {
    motion: choice('Default: displacement in the steady state, and acceleration in time.', MOTIONS),
    phase: flag({ description: 'Whether to report phases too.' }),
    rms: flag({ description: 'Whether to divide steady amplitudes by √2.' }),
    decibels: either(
      'Whether to report levels; by default re 1e-12 m, 1e-9 m/s or 1e-6 m/s².',
      flag(),
      record({ reference: positive("In the motion's SI unit.") }),
    ),
    bands: flag({ description: 'Whether to report third-octave bands.' }),
    averagingTime: positive("Of a history's bands, s. Default: the record's length, and at least 1."),
    insertionLoss: record({
      without: described('Names of foundations, boundaries, solids or their shapes.', list(text('A name.'))),
    }),
    responseSpectra: either(
      'Whether to report the pseudo-acceleration spectra of the histories; by default at 5%.',
      flag(),
      record({}, { damping: either('One ratio or several.', ratio, list(ratio)), periods: described('s.', values) }),
    ),
    dispersion: either(
      "Whether to report the site's Rayleigh and Love dispersion curves; by default of 3 modes.",
      flag(),
      record({ modes: Integer({ minimum: 1, maximum: 100 }) }),
    ),
  },
);

export const study = record(
  {
    soil: either('One soil, or several to run in turn.', soil, list(soil)),
  },
  {
    $schema: anyText(),
    title: anyText(),
    description: anyText(),
    vary,
    wave: choice("Default: 3d for 3D shapes or points, or else the incident wave's, or psv.", ALL_WAVES),
    frequencies: either(
      'For the steady state, Hz: one, a list, a range with both ends, or some in each third-octave band.',
      record({ perBand: Integer({ minimum: 1, maximum: 1000 }), from: positive('Hz.'), to: positive('Hz.') }),
      values,
    ),
    foundations: described('Rigid bodies.', list(foundation, 0)),
    boundaries: described(
      'Cavities, tunnels, trenches, canyons, and loaded stretches of the surface.',
      list(boundary, 0),
    ),
    solids: solidsKey(shapes, record(elasticity, damping)),
    cuts: cutsKey(point),
    loads: described(
      'Line loads, or in 3D point loads.',
      list(record({ point: place, force: described('[Fx, Fz] or [Fy] in N/m, or [Fx, Fy, Fz] in N.', vector) }), 0),
    ),
    incident,
    points: either(
      "Where to report the soil's motion: a file, a list, or a grid.",
      file,
      list(place, 0),
      record({ x: values, z: values }, { y: values }),
    ),
    stresses: flag({ description: 'Whether to report stresses at the points too.' }),
    accelerogram: either(
      'The control motion in time: a file, or a file with options for reading it.',
      file,
      typed<Static<typeof recordFile> & AccelerogramOptions>(recordFile),
    ),
    forceHistory,
    results: described('How to report: motions, levels, bands, insertion loss, spectra and dispersion.', results),
    interface: either(
      "The edges of a finite element model, on which the soil's stiffness matrix is wanted.",
      record({ file }, { groups, displacements: displacementsKey(vector) }),
      record(
        { nodes: list(point, 2) },
        { elements: list(list(Integer({ minimum: 0 }), 2, 3)), displacements: displacementsKey(vector) },
      ),
    ),
    mesh: record(
      {},
      {
        order: Integer({ minimum: 0, maximum: 6 }),
        refinement: number('Divides element lengths.', { minimum: 0.5, maximum: 32 }),
      },
    ),
  },
);

export type StudyKeys = Static<typeof study>;
export type StudySoil = Static<typeof soil>;
export type ResultKeys = Static<typeof results>;
export type StudyShape = Static<typeof shape>;
export type Values = Static<typeof values>;

export const studySchema = publish({
  ...study,
  title: 'A soilgreen study',
  description: 'SI units, per metre of length; x to the right and z down.',
});
