// Compiles the AssemblyScript kernel and embeds it in a module, so that it loads synchronously everywhere.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

/**
 * A call spills every vector register, so helpers are inlined, but for the product's tiles.
 * TypeScript's parsers refuse the decorator for that.
 */
function readInlined(path) {
  if (!path.endsWith('.ts')) return null;
  const helper = path.endsWith('vectors.ts') ? /^(?=(export )?function)/gm : /^(?=function (?!fourRows|oneRow))/gm;
  return readFileSync(path, 'utf8').replace(helper, '@inline ');
}

let binary;
const { error, stderr } = await asc.main(
  ['src/numerics/assembly/kernel.ts', ...'-o kernel.wasm -O3 --runtime stub --noAssert --enable simd'.split(' ')],
  { readFile: readInlined, writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernel did not compile:\n${stderr}`);
const base64 = Buffer.from(binary).toString('base64');
writeFileSync('src/numerics/kernel-binary.generated.ts', `export const kernelBase64: string = '${base64}';\n`);
