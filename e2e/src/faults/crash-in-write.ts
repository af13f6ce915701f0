// Loaded into a role with `node --import`. It kills the role at the step of writing files that CRASH_AT counts to.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

let stepsLeft = Number(process.env.CRASH_AT);

function step(): void {
  if (--stepsLeft === 0) process.kill(process.pid, 'SIGKILL');
}

const { open } = fs;
fs.open = async (...args) => {
  const file = await open(...args);
  const writeFile = file.writeFile.bind(file);
  file.writeFile = async (contents: string | Uint8Array) => {
    const bytes = Buffer.from(contents);
    await writeFile(bytes.subarray(0, bytes.length >> 1));
    step();
    await writeFile(bytes.subarray(bytes.length >> 1));
  };
  return file;
};

for (const name of ['link', 'rename'] as const) {
  const move = fs[name];
  fs[name] = async (from, to) => {
    await move(from, to);
    step();
  };
}

syncBuiltinESMExports();
