import { disposable } from '@wayleave/core/internal';
import { dialTcp, listen, sendProxy, usesTls, type ConnectionHandler, type Server } from '@wayleave/net';
import { checkForwarderOptions, type ProxyForwarderOptions } from './forwarder-options.ts';
import { outgoingTlvs } from './outgoing-tlvs.ts';

/** Forwards TCP, TLS, Unix and UDP clients to one service, and adds, strips or translates the PROXY header. */
export async function createProxyForwarder(options: ProxyForwarderOptions): Promise<Server & AsyncDisposable> {
  const { streams, datagrams } = checkForwarderOptions(options);
  const streamServer = await listen({ ...options, listen: streams }, forwardStreams(options));
  if (datagrams.length === 0) return streamServer;
  try {
    const datagramServer = await (await import('./udp/forward-datagrams.ts')).forwardDatagrams(datagrams, options);
    return disposable<Server>({
      endpoints: [...streamServer.endpoints, ...datagramServer.endpoints],
      async close(how) {
        await Promise.all([streamServer.close(how), datagramServer.close(how)]);
      },
    });
  } catch (error) {
    await streamServer.close();
    throw error;
  }
}

function forwardStreams(options: ProxyForwarderOptions): ConnectionHandler {
  const { to, dial = dialTcp, sendProxy: version, keepTlvs, checksum, uniqueId } = options;
  const withoutTlvs = version ? sendProxy({ version })(dial) : dial;
  const alwaysHasTlvs = [keepTlvs, checksum, uniqueId].some(Boolean);
  return (connection, session, endpoint) => {
    if (version !== 2 || !(alwaysHasTlvs || usesTls(endpoint))) return session.forward(withoutTlvs, to);
    return session.forward(sendProxy({ version, tlvs: outgoingTlvs(session, connection.origin, options) })(dial), to);
  };
}
