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

interface LineElement {
  readonly id: number;
  readonly curve: number;
  readonly physicals: readonly number[];
  readonly nodes: readonly number[];
}

type Nodes = Map<number, number[]>;

/** Nodes of each Gmsh element type that is a line, of order 1 to 10. */
const LINE_NODES = new Map([1, 8, 26, 27, 28, 62, 63, 64, 65, 66].map((type, index) => [type, index + 2]));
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

function readNames(section: MeshSection, names: Map<number, string>): void {
  for (let left = section.numbers(1)[0]; left > 0; left--) {
    const [, dimension, tag, name] = /^(\d)\s+(-?\d+)\s+"?(.*?)"?$/.exec(section.text()) ?? [];
    if (!dimension) throw section.fail('expected a dimension, a tag and a name');
    if (dimension === '1' && name.trim()) names.set(Math.abs(Number(tag)), name.trim());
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

/** The physical tags of each curve. A negative tag only reverses the curve. */
function readCurves(section: MeshSection, curves: Map<number, number[]>): void {
  const [points, count] = section.numbers(4);
  for (let index = 0; index < points + count; index++) {
    if (index < points) section.text();
    else {
      const numbers = section.numbers(8);
      curves.set(numbers[0], numbers.slice(8, 8 + numbers[7]).map(Math.abs));
    }
  }
}

/** `curves` is given for format 4.1, where elements come in blocks, and not for 2.2, where each has its own tags. */
function readLines(section: MeshSection, curves?: Map<number, number[]>): LineElement[] {
  const elements: LineElement[] = [];
  const add = (type: number, element: LineElement): void => {
    const count = LINE_NODES.get(type);
    if (count === undefined) return;
    if (count > 3)
      throw new FileError(
        `Element ${element.id} is a line of order ${count - 1}. Mesh with gmsh -order 1 or -order 2.`,
      );
    if (element.nodes.length !== count)
      throw section.fail(`element ${element.id} has ${element.nodes.length} nodes instead of ${count}`);
    elements.push(element);
  };
  const [entries, total] = section.numbers(1);
  let found = 0;
  for (let left = entries; left > 0; left--) {
    if (curves) {
      const [, curve, type, count] = section.numbers(4);
      found += count;
      for (let index = 0; index < count; index++) {
        const [id, ...nodes] = section.numbers(2);
        add(type, { id, curve, physicals: curves.get(curve) ?? [], nodes });
      }
    } else {
      const [id, type, tagCount, ...rest] = section.numbers(4);
      const [physical = 0, curve = 1] = rest.slice(0, tagCount);
      add(type, { id, curve, physicals: physical ? [Math.abs(physical)] : [], nodes: rest.slice(tagCount) });
    }
  }
  section.finish();
  if (curves) section.requireTotal(total, found, 'elements');
  return elements;
}

/** A line that a later section lists again counts once. */
function withoutRepeats(elements: readonly LineElement[]): LineElement[] {
  return [
    ...new Map(elements.map((element) => [`${element.id} ${element.physicals} ${element.nodes}`, element])).values(),
  ];
}

function toGroups(elements: readonly LineElement[], nodes: Nodes, names: Map<number, string>): GmshGroup[] {
  let extent = 0;
  for (const [x, y] of nodes.values()) extent = Math.max(extent, Math.abs(x), Math.abs(y));
  const groups = new Map<string, GmshSegment[]>();
  for (const { id, curve, physicals, nodes: tags } of elements) {
    const [start, end, middle] = tags.map((tag): Point => {
      const position = nodes.get(tag);
      if (!position)
        throw new FileError(`Element ${id} uses node ${tag}, which the mesh does not define. Save it again from Gmsh.`);
      const [x, y, offPlane] = position;
      // 0 − y, unlike −y, keeps the surface at +0.
      if (Math.abs(offPlane) <= 1e-7 * extent) return [x, 0 - y];
      throw new FileError(
        `Node ${tag} is off the plane: its z is ${show(offPlane)}. Draw the section in Gmsh's x–y plane, with y up.`,
      );
    });
    const labels =
      physicals.length > 0 ? physicals.map((tag) => names.get(tag) ?? `physical ${tag}`) : [`curve ${curve}`];
    for (const name of new Set(labels)) {
      if (!groups.has(name)) groups.set(name, []);
      groups.get(name)!.push(middle ? { id, start, end, middle } : { id, start, end });
    }
  }
  return Array.from(groups, ([name, segments]) => ({ name, segments }));
}

/**
 * The line elements of an ASCII Gmsh mesh (format 2.2 or 4.1) by physical name, in the order of the file, with
 * z = −y. A group without a name is `physical N`, and lines in no group are `curve N`. A line in two groups is in both.
 */
export function readGmsh(data: FileData): GmshGroup[] {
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
  const [nodes, curves, names] = [new Map() as Nodes, new Map<number, number[]>(), new Map<number, string>()];
  const parametric = optional('ParametricNodes');
  for (const section of [...parametric, ...(parametric.length > 0 ? optional : required)('Nodes')])
    readNodes(section, version === 4.1, nodes);
  for (const section of version === 4.1 ? optional('Entities') : []) readCurves(section, curves);
  for (const section of optional('PhysicalNames')) readNames(section, names);
  const elements = withoutRepeats(
    required('Elements').flatMap((section) => readLines(section, version === 4.1 ? curves : undefined)),
  );
  if (elements.length === 0) {
    throw new FileError(
      'The mesh has no line elements. Put the boundary in a Physical Curve, and mesh it with gmsh -1.',
    );
  }
  return toGroups(elements, nodes, names);
}
