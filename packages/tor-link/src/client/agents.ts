// Node's HTTP clients over a dialer.
import http from 'node:http';
import https from 'node:https';
import type { Duplex } from 'node:stream';
import { toError, type Timer } from '@wayleave/core';
import { systemClock, type Connection, type Dialer } from '@wayleave/net';
import type { TorDialOptions } from '../auto/network-client.ts';

type Isolated = Pick<TorDialOptions, 'isolation'>;
type Created = (error: Error | null, stream: Duplex) => void;

/** An agent for `node:http`. Names are resolved by the exit, never here. */
export function createHttpAgent(dial: Dialer, options: http.AgentOptions & Isolated = {}): http.Agent {
  return dialling(new http.Agent(options), dial, options, (connection, { timeout }) => asSocket(connection, timeout));
}

/** An agent for `node:https`. It checks certificates as Node's own does. */
export function createHttpsAgent(dial: Dialer, options: https.AgentOptions & Isolated = {}): https.Agent {
  const agent = new https.Agent(options);
  const startTls = agent.createConnection.bind(agent);
  return dialling(
    agent,
    dial,
    options,
    (socket, request) => startTls({ ...request, socket } as https.RequestOptions) as Duplex,
  );
}

function dialling<Agent extends http.Agent>(
  agent: Agent,
  dial: Dialer,
  { isolation }: Isolated,
  wrap: (connection: Connection, request: http.ClientRequestArgs) => Duplex,
): Agent {
  const options: TorDialOptions = { isolation };
  agent.createConnection = (request: http.ClientRequestArgs, created?: Created): undefined => {
    const target = { host: request.host ?? '', port: Number(request.port) };
    const fail = created as ((error: Error) => void) | undefined;
    dial(target, options).then(
      (connection) => {
        try {
          created?.(null, wrap(connection, request));
        } catch (error) {
          connection.destroy();
          fail?.(toError(error));
        }
      },
      (error: unknown) => fail?.(toError(error)),
    );
  };
  return agent;
}

/** Adds the methods of a socket that `node:http` and its users call. */
function asSocket(connection: Connection, timeoutMs = 0): Duplex {
  let timer: Timer | undefined;
  const restart = (): void => {
    timer?.cancel();
    if (socket.timeout > 0 && !connection.destroyed) {
      timer = systemClock.after(socket.timeout, () => connection.emit('timeout'));
    }
  };
  const unchanged = (): Connection => connection;
  const socket = Object.assign(connection, {
    timeout: timeoutMs,
    setTimeout(ms: number, callback?: () => void): Connection {
      socket.timeout = ms;
      if (callback) connection[ms > 0 ? 'once' : 'off']('timeout', callback);
      restart();
      return connection;
    },
    setKeepAlive: unchanged,
    setNoDelay: unchanged,
    ref: unchanged,
    unref: unchanged,
  });
  restart();
  // Unlike `on`, this does not set the stream flowing.
  return socket.prependListener('data', restart).on('drain', restart).on('close', restart);
}
