// Preloaded into a role. On SIGUSR2 it collects garbage and logs what is left.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc') as () => void;

process.on('SIGUSR2', () => {
  collect();
  // Closed handles and buffers are let go one turn after the objects that held them.
  setImmediate(() => {
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    process.stderr.write(`${JSON.stringify({ level: 'debug', msg: 'heap', bytes: heapUsed + arrayBuffers })}\n`);
  });
});
