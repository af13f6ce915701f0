import { randomUUID } from 'node:crypto';
import { encodeJetRequest, parseJetResponse } from '@wayleave/core/jet';
import { dialTcp, Monitor, readMessage } from '@wayleave/net';
import { dialWebSocket } from '@wayleave/net/websocket';
import { closeLater, connectTo, defer, ManualClock } from '@wayleave/testkit';
import { createJetRelay } from '../src/index.ts';

export const newIds = () => ({ association: randomUUID(), candidate: randomUUID() });

/** A relay on a manual clock, and ways to talk to it. */
export async function startRelay(options = {}) {
  const [clock, monitor] = [new ManualClock(), new Monitor()];
  const listen = ['tcp://127.0.0.1:0', 'ws://127.0.0.1:0'];
  const server = closeLater(await createJetRelay({ listen, clock, monitor, ...options }));
  const [tcp, ws] = server.endpoints;
  const rest = (method, path, headers) => fetch(`${ws.url.replace('ws', 'http')}${path}`, { method, headers });
  return {
    server,
    clock,
    monitor,
    tcp,
    ws,
    rest,
    waiting: () => monitor.readings.get('jet_waiting_peers').read(),
    binary: async (action, ids, { behind = '', host = 'relay.test:8080', address = tcp.address } = {}) => {
      const socket = await connectTo(address);
      socket.write(Buffer.concat([encodeJetRequest({ action, ...ids }, host), Buffer.from(behind)]));
      return { socket, ...(await readMessage(socket, parseJetResponse)) };
    },
    webSocket: async (path, webSocketOptions = {}) => {
      const connection = await dialWebSocket(dialTcp, new URL(path, ws.url), {}, webSocketOptions);
      defer(() => connection.destroy());
      return connection;
    },
    gathered: async (headers) => {
      const association = randomUUID();
      await rest('POST', `/jet/association/${association}`, headers);
      const { candidates } = await (await rest('POST', `/jet/gather/${association}`, headers)).json();
      return { association, candidate: candidates[0].id };
    },
  };
}
