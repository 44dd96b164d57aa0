import type { Facet, Shape3d } from '../../src/bem/surface/shapes.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import { describe, FileError, show } from '../../src/support/errors.js';
import { limits } from '../../src/support/limits.js';
import { checkFileData, decodeBytes, decodeText, type FileData, requireFewValues } from './text.js';

type Point = [x: number, z: number];

export interface GmshSegment {
  /** The element's number in the file. */
  id: number;
  start: Point;
  end: Point;
  /** The third node of a quadratic element. */
  middle?: Point;
}

export interface GmshGroup {
  name: string;
  segments: GmshSegment[];
}

interface MeshElement {
  readonly id: number;
  /** The tag of its curve or surface. */
  readonly entity: number;
  readonly physicals: readonly number[];
  readonly nodes: readonly number[];
}

type Nodes = Map<number, number[]>;

/** Lines or facets. */
interface Kind {
  readonly dimension: number;
  readonly entity: string;
  /** The nodes of each Gmsh element type of order 1 or 2. */
  readonly nodes: Readonly<Record<number, number>>;
  /** What a type of a higher order is. */
  higher(type: number): string | undefined;
  readonly missing: string;
}

const HIGHER_LINES = [26, 27, 28, 62, 63, 64, 65, 66];
const LINES: Kind = {
  dimension: 1,
  entity: 'curve',
  nodes: { 1: 2, 8: 3 },
  higher: (type) => (HIGHER_LINES.includes(type) ? `a line of order ${HIGHER_LINES.indexOf(type) + 3}` : undefined),
  missing:
    'The mesh has no line elements. Put the boundary in a Physical Curve, and mesh it with gmsh -1. If it is the surface of a 3D foundation, use the wave type 3d.',
};
const FACETS: Kind = {
  dimension: 2,
  entity: 'surface',
  nodes: { 2: 3, 9: 6, 3: 4, 16: 8, 10: 9 },
  higher: (type) =>
    (type >= 20 && type <= 25) || (type >= 36 && type <= 61) ? 'a facet of order 3 or more' : undefined,
  missing:
    "The mesh has no triangles or quadrangles, where a 3D foundation is expected. Put the foundation's faces in a Physical Surface, and mesh them with gmsh -2. If it is a 2D section, use the wave type psv or sh.",
};
const SAVE_AS = 'Save it with gmsh -format msh41 (or msh22), as ASCII.';

/** The lines between $Name and $EndName, read in turn. */
class MeshSection {
  constructor(
    private readonly lines: readonly string[],
    private readonly name: string,
    private at: number,
    private readonly end: number,
  ) {}

  fail(problem: string): FileError {
    return new FileError(
      `Line ${this.at + 1} of the mesh, in $${this.name}: ${problem}. Save the mesh again from Gmsh.`,
    );
  }

  text(): string {
    while (++this.at < this.end) if (this.lines[this.at] !== '') return this.lines[this.at];
    throw this.fail('the section has fewer entries than it announces');
  }

  numbers(atLeast: number): number[] {
    const text = this.text();
    const numbers = text.split(/\s+/).map(Number);
    if (numbers.length >= atLeast && numbers.every(Number.isFinite)) return numbers;
    throw this.fail(`expected ${atLeast} or more numbers, not ${describe(text)}`);
  }

  requireTotal(announced: number, found: number, what: string): void {
    if (announced !== found) throw this.fail(`the section announces ${announced} ${what}, but has ${found}`);
  }

  finish(): void {
    while (++this.at < this.end)
      if (this.lines[this.at] !== '') throw this.fail('the section has more entries than it announces');
  }
}

/** Every section of this name: the format lets each be repeated. */
function sectionsOf(lines: readonly string[], name: string): MeshSection[] {
  const [opening, closing] = [`$${name}`, `$End${name}`].map((marker) => marker.toLowerCase());
  const cutShort = (): FileError => new FileError(`The mesh is cut short: $${name} has no $End${name}. Save it again.`);
  const sections: MeshSection[] = [];
  let start: number | undefined;
  lines.forEach((line, index) => {
    const marker = line[0] === '$' && line.toLowerCase();
    if (marker === opening) {
      if (start !== undefined) throw cutShort();
      start = index;
    } else if (marker === closing) {
      if (start === undefined)
        throw new FileError(`Line ${index + 1} of the mesh: $End${name} has no $${name}. Save it again.`);
      sections.push(new MeshSection(lines, name, start, index));
      start = undefined;
    }
  });
  if (start !== undefined) throw cutShort();
  return sections;
}

function readNames(section: MeshSection, kind: Kind, names: Map<number, string>): void {
  for (let left = section.numbers(1)[0]; left > 0; left--) {
    const [, dimension, tag, name] = /^(\d)\s+(-?\d+)\s+"?(.*?)"?$/.exec(section.text()) ?? [];
    if (!dimension) throw section.fail('expected a dimension, a tag and a name');
    if (Number(dimension) === kind.dimension && name.trim()) names.set(Math.abs(Number(tag)), name.trim());
  }
  section.finish();
}

/** Adds a section's nodes to `nodes`. A later section may list a node again, at the same place. */
function readNodes(section: MeshSection, hasBlocks: boolean, nodes: Nodes): void {
  const own = new Set<number>();
  const add = (tag: number, position: number[]): void => {
    const hasMoved = nodes
      .get(tag)
      ?.slice(0, 3)
      .some((value, axis) => value !== position[axis]);
    if (own.has(tag) || hasMoved) throw section.fail(`node ${tag} is defined twice`);
    own.add(tag);
    nodes.set(tag, position);
  };
  const [entries, total] = section.numbers(1);
  for (let left = entries; left > 0; left--) {
    const [tag, ...rest] = section.numbers(4);
    if (!hasBlocks) add(tag, rest);
    else {
      // A block lists its tags, then their coordinates.
      const tags: number[] = [];
      while (tags.length < rest[2]) for (const each of section.numbers(1)) tags.push(each);
      for (const each of tags) add(each, section.numbers(3));
    }
  }
  section.finish();
  if (hasBlocks) section.requireTotal(total, own.size, 'nodes');
}

/** The physical tags of each curve or surface. A negative tag only reverses it. */
function readEntities(section: MeshSection, { dimension }: Kind, entities: Map<number, number[]>): void {
  const counts = section.numbers(4);
  for (let skipped = counts.slice(0, dimension).reduce((a, b) => a + b); skipped > 0; skipped--) section.text();
  for (let left = counts[dimension]; left > 0; left--) {
    const numbers = section.numbers(8);
    entities.set(numbers[0], numbers.slice(8, 8 + numbers[7]).map(Math.abs));
  }
}

/** `entities` is given for format 4.1, where elements come in blocks, and not for 2.2, where each has its own tags. */
function readElements(section: MeshSection, kind: Kind, entities?: Map<number, number[]>): MeshElement[] {
  const elements: MeshElement[] = [];
  const add = (type: number, element: MeshElement): void => {
    const [count, higher] = [kind.nodes[type], kind.higher(type)];
    if (higher) throw new FileError(`Element ${element.id} is ${higher}. Mesh with gmsh -order 1 or -order 2.`);
    if (count === undefined) return;
    if (element.nodes.length !== count)
      throw section.fail(`element ${element.id} has ${element.nodes.length} nodes instead of ${count}`);
    elements.push(element);
  };
  const [entries, total] = section.numbers(1);
  let found = 0;
  for (let left = entries; left > 0; left--) {
    if (entities) {
      const [, entity, type, count] = section.numbers(4);
      found += count;
      for (let index = 0; index < count; index++) {
        const [id, ...nodes] = section.numbers(2);
        add(type, { id, entity, physicals: entities.get(entity) ?? [], nodes });
      }
    } else {
      const [id, type, tagCount, ...rest] = section.numbers(4);
      const [physical = 0, entity = 1] = rest.slice(0, tagCount);
      add(type, { id, entity, physicals: physical ? [Math.abs(physical)] : [], nodes: rest.slice(tagCount) });
    }
  }
  section.finish();
  if (entities) section.requireTotal(total, found, 'elements');
  return elements;
}

/** An element that a later section lists again counts once. */
function withoutRepeats(elements: readonly MeshElement[]): MeshElement[] {
  return [
    ...new Map(elements.map((element) => [`${element.id} ${element.physicals} ${element.nodes}`, element])).values(),
  ];
}

/** The elements of one kind, each with the tags of its nodes and the names of its groups. */
interface Elements {
  readonly elements: { readonly id: number; readonly tags: readonly number[]; readonly groups: Set<string> }[];
  readonly nodes: Nodes;
}

function positionOf(nodes: Nodes, tag: number, element: number): number[] {
  const position = nodes.get(tag);
  if (position) return position;
  throw new FileError(`Element ${element} uses node ${tag}, which the mesh does not define. Save it again from Gmsh.`);
}

/** Tells the positions that lie off Gmsh's x–y plane. */
function offPlaneTest(nodes: Nodes): (position: number[]) => boolean {
  let extent = 0;
  for (const [x, y] of nodes.values()) extent = Math.max(extent, Math.abs(x), Math.abs(y));
  return ([, , z]) => Math.abs(z) > 1e-7 * extent;
}

/** What `itemOf` makes of each element, by group, in the order of the file. */
function byGroup<Item>(
  { elements }: Elements,
  kind: Kind,
  itemOf: (id: number, tags: readonly number[]) => Item,
): [string, Item[]][] {
  if (elements.length === 0) throw new FileError(kind.missing);
  const all = new Map<string, Item[]>();
  for (const { id, tags, groups } of elements) {
    const item = itemOf(id, tags);
    for (const name of groups) (all.get(name) ?? all.set(name, []).get(name)!).push(item);
  }
  return [...all];
}

/**
 * The line elements of an ASCII Gmsh mesh (format 2.2 or 4.1) by physical name, in the order of the file, with
 * z = −y. A group without a name is `physical N`, and lines in no group are `curve N`. A line in two groups is in both.
 */
export function readGmsh(data: FileData): GmshGroup[] {
  const read = elementsOf(data, LINES);
  return byGroup(read, LINES, segmentMaker(read.nodes)).map(([name, segments]) => ({ name, segments }));
}

/** The sides of each triangle and quadrangle of a section, by group. A side has its facet's number. */
export function readGmshSides(data: FileData): [string, GmshSegment[][]][] {
  const read = elementsOf(data, FACETS);
  const segmentOf = segmentMaker(read.nodes);
  return byGroup(read, FACETS, (id, tags) => {
    const sides = sideCount(tags);
    return tags
      .slice(0, sides)
      .map((tag, i) => segmentOf(id, [tag, tags[(i + 1) % sides], ...tags.slice(sides + i, sides + i + 1)]));
  });
}

/** The names of the groups that have lines, and of those that have facets. */
export function groupNames(data: FileData): { curves: string[]; surfaces: string[] } {
  const [curves, surfaces] = [LINES, FACETS].map((kind) => [
    ...new Set(elementsOf(data, { ...kind, higher: () => undefined }).elements.flatMap(({ groups }) => [...groups])),
  ]);
  return { curves, surfaces };
}

const sideCount = (nodes: readonly unknown[]): number => ([3, 6].includes(nodes.length) ? 3 : 4);

function segmentMaker(nodes: Nodes): (id: number, tags: readonly number[]) => GmshSegment {
  const isOffPlane = offPlaneTest(nodes);
  return (id, tags) => {
    const [start, end, middle] = tags.map((tag): Point => {
      const position = positionOf(nodes, tag, id);
      // 0 − y, unlike −y, keeps the surface at +0.
      if (!isOffPlane(position)) return [position[0], 0 - position[1]];
      throw new FileError(
        `Node ${tag} is off the plane: its z is ${show(position[2])}. Draw the section in Gmsh's x–y plane, with y up.`,
      );
    });
    return middle ? { id, start, end, middle } : { id, start, end };
  };
}

/** A mesh's triangles and quadrangles by group, with Gmsh's z turned into depth. Those in no group are `surface N`. */
export function readGmshSurfaces(data: FileData): Shape3d[] {
  const read = elementsOf(data, FACETS);
  return byGroup(read, FACETS, (id, tags): Facet => {
    const points = tags.map((tag) => positionOf(read.nodes, tag, id)).map(([x, y, z]): Point3d => [x, y, 0 - z]);
    const sides = sideCount(points);
    const corners = points.slice(0, sides);
    return points.length > sides ? { id, corners, middles: points.slice(sides, 2 * sides) } : { id, corners };
  }).map(([name, facets]) => ({ name, facets }));
}

/** Whether a mesh, or its `named` groups if it has any of them, have facets off the x–y plane, and so cannot be a section. */
export function isSpatialMesh(data: FileData, named?: readonly string[]): boolean {
  const { elements, nodes } = elementsOf(data, { ...FACETS, higher: () => undefined });
  const isOffPlane = offPlaneTest(nodes);
  const chosen = elements.filter(({ groups }) => named?.some((name) => groups.has(name)) ?? true);
  const isMisnamed = chosen.length === 0 && !groupNames(data).curves.some((name) => named?.includes(name));
  return (isMisnamed ? elements : chosen).some(({ tags }) =>
    tags.some((tag) => nodes.has(tag) && isOffPlane(nodes.get(tag)!)),
  );
}

function elementsOf(data: FileData, kind: Kind): Elements {
  checkFileData(data);
  const head = typeof data === 'string' ? data.slice(0, 200) : decodeBytes(data.subarray(0, 24));
  if (/\$MeshFormat\s+[\d.]+\s+1\s/.test(head)) throw new FileError(`The mesh is a binary Gmsh file. ${SAVE_AS}`);
  const text = decodeText(data);
  requireFewValues(text, limits.meshFileValues);
  const lines = text.split('\n').map((line) => line.trim());
  const optional = (name: string): MeshSection[] => sectionsOf(lines, name);
  const required = (name: string): MeshSection[] => {
    const sections = optional(name);
    if (sections.length === 0) throw new FileError(`The mesh has no $${name} section. ${SAVE_AS}`);
    return sections;
  };
  const [version, ...later] = required('MeshFormat').map((section) => section.numbers(3)[0]);
  if (version !== 4.1 && Math.floor(version) !== 2)
    throw new FileError(`The mesh has Gmsh format ${version}, not 2.2 or 4.1. ${SAVE_AS}`);
  if (later.some((other) => other !== version))
    throw new FileError(`The file joins meshes of different formats. ${SAVE_AS}`);
  if (optional('PartitionedEntities').length > 0)
    throw new FileError('The mesh is partitioned. Save it from Gmsh in one piece.');
  const [nodes, entities, names] = [new Map() as Nodes, new Map<number, number[]>(), new Map<number, string>()];
  const parametric = optional('ParametricNodes');
  for (const section of [...parametric, ...(parametric.length > 0 ? optional : required)('Nodes')])
    readNodes(section, version === 4.1, nodes);
  for (const section of version === 4.1 ? optional('Entities') : []) readEntities(section, kind, entities);
  for (const section of optional('PhysicalNames')) readNames(section, kind, names);
  const elements = withoutRepeats(
    required('Elements').flatMap((section) => readElements(section, kind, version === 4.1 ? entities : undefined)),
  );
  const groupsOf = ({ physicals, entity }: MeshElement): string[] =>
    physicals.length > 0 ? physicals.map((tag) => names.get(tag) ?? `physical ${tag}`) : [`${kind.entity} ${entity}`];
  return { nodes, elements: elements.map((one) => ({ id: one.id, tags: one.nodes, groups: new Set(groupsOf(one)) })) };
}
