// Each view's settings as a problem of the API.
import {
  arc,
  boxFoundation,
  polygon,
  stripFoundation,
  type Problem,
  type Problem3d,
  type Shape,
  type Shape3d,
} from 'soilgreen/bem';
import { FILLS, INVERT, PRESSURE, TRACK_HALF_WIDTH, tunnelOf, wallOf } from '../bodies.js';
import { FORCE, INCIDENT_AMPLITUDE, modeOf, MODES, waveOf, type Settings } from '../settings.js';

export const stripOf = ({ width, embedment }: Settings): Shape => stripFoundation({ halfWidth: width / 2, embedment });

export const blockOf = ({ width, length, embedment }: Settings): Shape3d =>
  boxFoundation({ halfWidth: width / 2, halfLength: length / 2, embedment });

const forceOf = (settings: Settings, motions: number): number[] =>
  new Array<number>(motions).fill(0).with(MODES[modeOf(settings)].row, FORCE);

export const blockProblem = (settings: Settings): Problem3d => ({
  foundations: [{ shape: blockOf(settings), force: forceOf(settings, 6) }],
});

function stripProblem(settings: Settings): Problem {
  const shape = stripOf(settings);
  if (settings.excitation !== 'incident')
    return { foundations: [{ shape, force: forceOf(settings, waveOf(settings) === 'sh' ? 1 : 3) }] };
  const { incident: type, angle } = settings;
  return { foundations: [{ shape }], incident: { type, angle, amplitude: INCIDENT_AMPLITUDE, control: 'outcrop' } };
}

function barrierProblem(settings: Settings): Problem {
  return {
    solids: [{ name: 'wall', shape: polygon(wallOf(settings), { closed: true }), material: FILLS[settings.fill] }],
    boundaries: [{ shape: stripFoundation({ halfWidth: TRACK_HALF_WIDTH }), pressure: PRESSURE }],
  };
}

function tunnelProblem(settings: Settings): Problem {
  const { centre, inner, outer } = tunnelOf(settings);
  return {
    solids: [
      { name: 'lining', shape: arc({ centre, radius: outer }), material: FILLS.concrete },
      { name: 'bore', shape: arc({ centre, radius: inner }), material: 'void' },
    ],
    boundaries: [{ shape: arc({ centre, radius: inner, ...INVERT }), pressure: PRESSURE }],
  };
}

export function sectionProblem(settings: Settings): Problem {
  if (settings.view === 'barrier') return barrierProblem(settings);
  return settings.view === 'tunnel' ? tunnelProblem(settings) : stripProblem(settings);
}
