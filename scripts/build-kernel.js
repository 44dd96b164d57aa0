// Compiles the AssemblyScript kernel and embeds it in a module, so that it loads synchronously everywhere.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let binary;
const { error, stderr } = await asc.main(
  ['src/numerics/assembly/kernel.ts', ...'-o kernel.wasm -O3 --runtime stub --noAssert --enable simd'.split(' ')],
  { writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernel did not compile:\n${stderr}`);
const base64 = Buffer.from(binary).toString('base64');
writeFileSync('src/numerics/kernel-binary.generated.ts', `export const kernelBase64: string = '${base64}';\n`);
