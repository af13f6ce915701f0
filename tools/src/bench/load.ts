import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { defer, tempFile } from '@wayleave/testkit';
import { compile } from './compile.ts';
import { cpuSeconds } from './processes.ts';

const REQUEST_BYTES = 64;
const PDU_BYTES = 4280;
const PDUS_IN_PAYLOAD = 1024;

let program = '';

export async function compileLoad(): Promise<void> {
  program = await compile('load');
}

/** Noise in DCE/RPC response PDUs. To all but the RPC roles it is just noise. */
export function noisePdus(): Buffer {
  const payload = randomBytes(PDU_BYTES * PDUS_IN_PAYLOAD);
  for (let at = 0; at < payload.length; at += PDU_BYTES) {
    payload.set([5, 0, 2, 3, 0x10, 0, 0, 0, PDU_BYTES & 0xff, PDU_BYTES >> 8, 0, 0, 1, 0, 0, 0], at);
  }
  return payload;
}

export interface Work {
  command: 'download' | 'paired' | 'short' | 'ping' | 'hold';
  port?: number;
  streams: number;
  warmMs?: number;
  ms?: number;
}

/** What a client sends to the service to get that work. */
export function requestFor(command: 'download' | 'ping'): Buffer {
  return Buffer.from(command.charAt(0).padStart(REQUEST_BYTES));
}

export interface Outcome {
  /** Bytes, connections or round trips. */
  count: number;
  seconds: number;
  p99Microseconds: number;
  /** Of each process that was named, with its children. */
  cpuSeconds: number[];
}

/** One running load.c: a service, and clients that reach it through the port they are given. */
export class Load {
  port = 0;
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #lines: AsyncIterator<string, undefined>;

  /** `sockets` are for `paired`: a sender, its receiver, the next sender and so on. They become the load's own. */
  static async start(payload = noisePdus(), sockets: readonly Socket[] = []): Promise<Load> {
    const load = new Load(tempFile('payload', payload), sockets);
    for (const socket of sockets) socket.destroy();
    load.port = Number(await load.#line());
    return load;
  }

  private constructor(payloadFile: string, sockets: readonly Socket[]) {
    const child = spawn(program, [payloadFile], { stdio: ['pipe', 'pipe', 'inherit', ...sockets] });
    this.#child = child as ChildProcessByStdio<Writable, Readable, null>;
    this.#child.stdin.on('error', () => {});
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    defer(() => child.kill('SIGKILL'));
  }

  get address(): string {
    return `127.0.0.1:${this.port}`;
  }

  /** Keeps the service answering other clients, until the next `run`. */
  serve(): void {
    this.#child.stdin.write('serve 0 0 0 0\n');
  }

  async run({ command, port = 0, streams, warmMs = 0, ms = 0 }: Work, pids: readonly number[] = []): Promise<Outcome> {
    this.#child.stdin.write(`${command} ${port} ${streams} ${warmMs} ${ms}\n`);
    await this.#line();
    const before = pids.map(cpuSeconds);
    const [, count = NaN, seconds = NaN, p99Microseconds = NaN] = (await this.#line()).split(' ').map(Number);
    const used = pids.map((pid, index) => cpuSeconds(pid) - (before[index] ?? NaN));
    return { count, seconds, p99Microseconds, cpuSeconds: used };
  }

  async #line(): Promise<string> {
    const { value } = await this.#lines.next();
    if (value === undefined) throw new Error('the load generator gave up');
    return value;
  }
}
