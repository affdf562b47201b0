// Compiles each src/LAYER/assembly/index.ts and inlines it as src/LAYER/wasm.generated.ts.
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--use", "abort=", "--enable", "simd,threads"],
  ...["--importMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
];
const layers = process.argv.length > 2 ? process.argv.slice(2) : readdirSync("src");

for (const layer of layers.filter((name) => existsSync(`src/${name}/assembly/index.ts`))) {
  let binary;
  const { error, stderr } = await asc.main([`src/${layer}/assembly/index.ts`, "-o", "kernels.wasm", ...FLAGS], {
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents);
    },
  });
  if (error) throw new Error(`${layer} kernels: ${stderr.toString()}`);
  writeFileSync(
    `src/${layer}/wasm.generated.ts`,
    `export const WASM_BASE64: string = "${binary.toString("base64")}";\n`,
  );
}
