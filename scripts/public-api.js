// Reads the public API from the built declarations. As a script, it writes the reference docs/api.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
export const referencePath = join(root, 'docs/api.md');

/** For each entry point, the declaration of every export; then those of the types that they use without exporting. */
export function publicDeclarations({ comments }) {
  const entries = Object.entries(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports)
    .map(([path, target]) => [
      `soilgreen${path.slice(1)}`,
      join(root, target.types ?? target.replace(/\.js$/, '.d.ts')),
    ])
    .filter(([, file]) => file.endsWith('.d.ts'));
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const [checker, printer] = [program.getTypeChecker(), ts.createPrinter({ removeComments: !comments })];
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const sections = entries.map(([name, file]) => [
    name,
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(resolved),
  ]);

  const known = new Set(sections.flatMap(([, symbols]) => symbols));
  const unnamed = [];
  const visit = (node) => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node)
        ? node.expression
        : ts.isTypeQueryNode(node)
          ? node.exprName
          : undefined;
    const symbol = name && resolved(checker.getSymbolAtLocation(name));
    const isOwn =
      symbol &&
      !(symbol.flags & ts.SymbolFlags.TypeParameter) &&
      symbol.declarations?.[0].getSourceFile().fileName.startsWith(join(root, 'dist'));
    if (isOwn && !known.has(symbol)) unnamed.push(known.add(symbol) && symbol);
    ts.forEachChild(node, visit);
  };
  for (const symbol of known) symbol.declarations.forEach(visit);

  const print = (node) =>
    printer
      .printNode(
        ts.EmitHint.Unspecified,
        ts.isVariableDeclaration(node) ? node.parent.parent : node,
        node.getSourceFile(),
      )
      .replace(/^(export )?(declare )?/gm, '');
  return [...sections, ['Types used above', unnamed]].map(([name, symbols]) => ({
    name,
    declarations: symbols
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .map((symbol) => ({
        name: symbol.name,
        isValue: Boolean(symbol.flags & ts.SymbolFlags.Value),
        text: symbol.declarations.map(print).join('\n'),
      })),
  }));
}

/** The keys of a study have a page and a JSON schema of their own. */
const DOCUMENTED_ELSEWHERE = ['study', 'StudyKeys'];

export async function reference() {
  const group = (title, declarations) =>
    declarations.length === 0
      ? []
      : [`### ${title}`, `\`\`\`ts\n${declarations.map(({ text }) => text).join('\n\n')}\n\`\`\``];
  const page = [
    '# API reference',
    'Generated from the source by `npm run docs`. The other pages explain what these are for.',
    ...publicDeclarations({ comments: true }).flatMap(({ name, declarations }) => [
      `## ${name}`,
      ...group(
        'Functions, classes and constants',
        declarations.filter(({ name, isValue }) => isValue && !DOCUMENTED_ELSEWHERE.includes(name)),
      ),
      ...group(
        'Types',
        declarations.filter(({ name, isValue }) => !isValue && !DOCUMENTED_ELSEWHERE.includes(name)),
      ),
    ]),
  ];
  return format(page.join('\n\n'), { ...(await resolveConfig(referencePath)), parser: 'markdown' });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(referencePath, await reference());
