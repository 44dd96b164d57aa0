// A boundary that is its own mirror image needs the equations of one half only, and two systems of half the size.
import { multiply, selectRows, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import type { Mesh } from './mesh.js';

export interface Mirror {
  /** The nodes on the left of the mirror line, and on it. */
  readonly half: readonly number[];
  /** The image of every node. */
  readonly images: readonly number[];
}

/** The mirror symmetry of a mesh about a vertical line, if it has one. */
export function mirrorOf({ nodes, weights, normals }: Mesh): Mirror | undefined {
  const all = range(weights.length);
  const centre = all.reduce((sum, i) => sum + nodes[2 * i], 0) / all.length;
  const isImage = (i: number, j: number): boolean =>
    Math.abs(nodes[2 * i] + nodes[2 * j] - 2 * centre) +
      Math.abs(nodes[2 * i + 1] - nodes[2 * j + 1]) +
      Math.abs(weights[i] - weights[j]) <
      1e-7 * weights[i] &&
    Math.abs(normals[2 * i] + normals[2 * j]) + Math.abs(normals[2 * i + 1] - normals[2 * j + 1]) < 1e-7;
  const images: number[] = [];
  for (const i of all) if (images.push(all.findIndex((j) => isImage(i, j))) && images[i] < 0) return undefined;
  return { half: all.filter((i) => images[i] === i || nodes[2 * i] < nodes[2 * images[i]]), images };
}

/**
 * Solves U t = T u, given the rows of one half: those of `half`, then any of interior points. u is split into the part
 * that the mirror keeps and the part that it negates, and each is solved on its own.
 */
export function solveMirrored(
  { half, images }: Mirror,
  dofs: number,
  U: ComplexMatrix,
  T: ComplexMatrix,
  u: ComplexMatrix,
): ComplexMatrix {
  const tractions = zeros(u.rows, u.columns);
  const width = 2 * u.columns;
  for (const parity of [1, -1]) {
    // The mirror negates ux and keeps uz and uy.
    const sign = (dof: number): number => (dofs === 2 && dof % 2 === 0 ? -parity : parity);
    const image = (dof: number): number => images[Math.floor(dof / dofs)] * dofs + (dof % dofs);
    const part = zeros(u.rows, u.columns);
    for (let dof = 0; dof < u.rows; dof++) {
      for (let c = 0, from = image(dof) * width; c < width; c++)
        part.data[dof * width + c] = (u.data[dof * width + c] + sign(dof) * u.data[from + c]) / 2;
    }
    // A node on the mirror line cannot move in a direction that the mirror negates.
    const own = range(half.length * dofs).map((row) => half[Math.floor(row / dofs)] * dofs + (row % dofs));
    const rows = range(U.rows).filter((row) => row >= own.length || image(own[row]) !== own[row] || sign(own[row]) > 0);
    const unknowns = rows.filter((row) => row < own.length).map((row) => own[row]);
    const [partners, signs] = [unknowns.map(image), unknowns.map(sign)];
    const folded = zeros(rows.length, unknowns.length);
    for (let i = 0, to = 0; i < rows.length; i++) {
      for (let j = 0, row = 2 * rows[i] * U.columns; j < unknowns.length; j++) {
        folded.data[to++] = U.data[row + 2 * unknowns[j]] + signs[j] * U.data[row + 2 * partners[j]];
        folded.data[to++] = U.data[row + 2 * unknowns[j] + 1] + signs[j] * U.data[row + 2 * partners[j] + 1];
      }
    }
    const { data } = solve(folded, selectRows(multiply(T, part), rows));
    for (let j = 0; j < unknowns.length; j++) {
      for (let c = 0; c < width; c++) {
        tractions.data[unknowns[j] * width + c] += data[j * width + c];
        tractions.data[partners[j] * width + c] += signs[j] * data[j * width + c];
      }
    }
  }
  return tractions;
}
