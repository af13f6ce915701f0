import { createInterface } from 'node:readline';
import { createRoute, type Connection } from '@wayleave/net';
import { closeLater, connectTo, eventually, freePort } from '@wayleave/testkit';
import { fetchDescriptor } from '@wayleave/tor-link';
import { startTorClient } from '../peers/tor-node.ts';

/** A real tor client that knows no directory, and goes through the relays that it is told to. */
interface SteeredClient {
  dial(hops: readonly string[], target: { host: string; port: number }): Promise<Connection>;
}

export async function startSteeredClient(moreLines: readonly string[] = []): Promise<SteeredClient> {
  const port = await freePort();
  const unaided = ['UseMicrodescriptors 0', '__LeaveStreamsUnattached 1', '__DisablePredictedCircuits 1'];
  const tor = await startTorClient([...unaided, ...moreLines, `ControlPort 127.0.0.1:${port}`]);
  const control = await connectTo({ host: '127.0.0.1', port });
  const lines = createInterface({ input: control })[Symbol.asyncIterator]();
  const socks = closeLater(await createRoute([`socks5://127.0.0.1:${tor.socksPort}`]));

  async function next(pattern: RegExp): Promise<string> {
    for (;;) {
      const { value: line = '500 closed' } = (await lines.next()) as { value?: string };
      const match = pattern.exec(line);
      if (match) return match[1] ?? '';
      if (/^[45]\d\d |^650 CIRC \d+ FAILED/.test(line) && !line.includes('ONEHOP')) {
        throw new Error(`tor says: ${line}`);
      }
    }
  }

  function ask(command: string, answer = /^250 /): Promise<string> {
    control.write(`${command}\r\n`);
    return next(answer);
  }

  await ask('AUTHENTICATE');
  await ask('SETEVENTS CIRC STREAM');
  const known = new Set<string>();
  return {
    async dial(hops, target) {
      for (const hop of hops.filter((each) => !known.has(each))) {
        const descriptor = (await eventually(() => fetchDescriptor([hop]))).replaceAll('\n', '\r\n');
        await ask(`+POSTDESCRIPTOR purpose=controller cache=no\r\n${descriptor}.`);
        known.add(hop);
      }
      const path = hops.map((hop) => `$${new URL(hop).searchParams.get('id')}`).join();
      const circuit = await ask(`EXTENDCIRCUIT 0 ${path}`, /^250 EXTENDED (\d+)/);
      await next(new RegExp(`^650 CIRC ${circuit} BUILT`));
      const connection = socks.dial(target);
      await ask(`ATTACHSTREAM ${await next(new RegExp(`^650 STREAM (\\d+) NEW 0 \\S+:${target.port} `))} ${circuit}`);
      return connection;
    },
  };
}
