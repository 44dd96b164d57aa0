// An ESLint rule against import cycles: between files, and between the folders of src and adapters.
// Imports of types alone, which leave no code, count between folders but not between the files of one.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';

const resolved = (file, specifier) => join(dirname(file), specifier).replace(/\.js$/, '.ts');
const folderOf = (file) => file.split(sep).slice(0, 2).join(sep);
const filesIn = (root, folder) =>
  folder.endsWith('.ts')
    ? [folder]
    : readdirSync(join(root, folder), { recursive: true })
        .filter((name) => name.endsWith('.ts'))
        .map((name) => join(folder, name));

/** Keeps each answer for a few seconds: long enough for one run, and short enough for an editor. */
function remembered(compute) {
  const KEPT_MS = 10_000;
  const answers = new Map();
  return (root, path) => {
    const key = join(root, path);
    if (!(answers.get(key)?.until > Date.now()))
      answers.set(key, { value: existsSync(key) ? compute(root, path) : [], until: Date.now() + KEPT_MS });
    return answers.get(key).value;
  };
}

const TYPES_ALONE = /^(import|export) type [^;=]* from [^;]*;/gm;
const importsIn = (file, text) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => resolved(file, fileName));
const read = (root, file) => readFileSync(join(root, file), 'utf8');
const importsOfFile = remembered((root, file) => importsIn(file, read(root, file).replace(TYPES_ALONE, '')));
const importsOfFolder = remembered((root, folder) => [
  ...new Set(filesIn(root, folder).flatMap((file) => importsIn(file, read(root, file)).map(folderOf))),
]);

/** The shortest chain of imports from `start` to `goal`, if there is one. */
function chain(start, goal, importsOf) {
  const chains = new Map([[start, [start]]]);
  for (const [node, path] of chains) {
    if (node === goal) return path;
    for (const next of importsOf(node)) if (!chains.has(next)) chains.set(next, [...path, next]);
  }
}

export const noImportCycles = {
  meta: {
    type: 'problem',
    messages: { cycle: 'Import cycle: {{cycle}}. Move what they share to a place below both.' },
  },
  create(context) {
    const { cwd, filename } = context;
    const file = relative(cwd, filename);
    function check({ source, importKind, exportKind }) {
      if (!source?.value?.startsWith('.')) return;
      const target = resolved(file, source.value);
      const [from, to] = [file, target].map(folderOf);
      if (from === to && (importKind ?? exportKind) === 'type') return;
      const back =
        from === to
          ? chain(target, file, (node) => importsOfFile(cwd, node))
          : chain(to, from, (node) => importsOfFolder(cwd, node));
      if (back)
        context.report({ node: source, messageId: 'cycle', data: { cycle: [back.at(-1), ...back].join(' → ') } });
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
