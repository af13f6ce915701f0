import { UsageError } from '@wayleave/core';
import { defineDaemon, option, requireOneProcess, type DaemonContext, type Values } from '@wayleave/daemon';
import { usesTls, type ServerOptions, type TlsServerOptions } from '@wayleave/net';
import { checkForwarderOptions, conflict, DEFAULT_UDP_TIMEOUT_MS, SCHEMES } from './forwarder-options.ts';
import type { ProxyForwarderOptions } from './forwarder-options.ts';
import { createProxyForwarder } from './forwarder.ts';

const options = {
  listen: option.listen(SCHEMES).required(),
  to: option.address('the service: HOST:PORT or unix:PATH').required(),
  keepTlvs: option.flag('pass on the TLVs of the header that came in'),
  checksum: option.flag('add a CRC32C to the header'),
  uniqueId: option.flag("add the connection's id from the log to the header"),
  sendClientCert: option.flag("add the client's whole certificate to the header"),
  alpn: option.text('NAME', 'application protocols to offer on TLS listeners, such as h2,http/1.1').list(),
  clientCa: option.file('require client certificates issued by these PEM certificates', checkedAuthority),
  clientCertOptional: option.flag('let a client in without a verified certificate; the header tells the service'),
  udpTimeout: option
    .duration('forget a UDP client after this much silence')
    .default(`${DEFAULT_UDP_TIMEOUT_MS / 1000}s`),
};

type Options = Values<typeof options>;

export const command = defineDaemon({
  name: 'proxyproto',
  summary: 'Forward TCP, Unix and UDP to a service, and add, strip or translate the PROXY header',
  usage: '--listen ADDR --to ADDR [--accept-proxy CIDR] [--send-proxy v1|v2]',
  examples: [
    ["Tell a service each client's address", 'wayleave proxyproto --listen 8080 --to 127.0.0.1:8000 --send-proxy v2'],
    [
      "Take a balancer's header off, for a service that cannot read it",
      'wayleave proxyproto --listen 0.0.0.0:8080 --to 127.0.0.1:8000 --accept-proxy 10.0.0.0/8',
    ],
  ],
  details: `--send-proxy adds a header, --accept-proxy strips one, and together they translate.
With --send-proxy v2, a tls:// listener reports the client's TLS session in the header.`,
  options,
  tls: true,
  dials: 'as-server',
  forwards: true,
  workers: true,

  check(values, context) {
    const { listen, alpn, clientCa, clientCertOptional, sendClientCert } = values;
    const { datagrams } = checkForwarderOptions(forwarderOptions(values, context));
    if (datagrams.length > 0) requireOneProcess(context, 'a UDP listener');
    if (clientCa === undefined && (clientCertOptional || sendClientCert)) {
      throw conflict('clients are not asked for a certificate', 'add --client-ca FILE');
    }
    if (clientCa !== undefined && !clientCertOptional && !listen.every(usesTls)) {
      throw conflict('--client-ca cannot guard a listener without TLS', 'listen on tls://HOST:PORT only');
    }
    if ((alpn.length > 0 || clientCa !== undefined) && !listen.some(usesTls)) {
      throw conflict('--alpn and --client-ca are for TLS listeners', 'listen on tls://HOST:PORT');
    }
  },

  async start(values, context) {
    const shared = forwarderOptions(values, context);
    let policy = clientPolicy(values);
    const server = await createProxyForwarder({ ...shared, tls: withPolicy(shared.tls, () => policy) });
    return {
      ...server,
      reloads: ['alpn', 'clientCa', 'clientCertOptional'],
      reload: (fresh) => void (policy = clientPolicy(fresh)),
    };
  },
});

function forwarderOptions(values: Options, context: DaemonContext): ProxyForwarderOptions {
  const { listen, to, keepTlvs, checksum, uniqueId, sendClientCert, udpTimeout } = values;
  return {
    ...context.server,
    listen,
    to,
    dial: context.dial,
    sendProxy: context.sendProxyVersion,
    keepTlvs,
    checksum,
    uniqueId,
    clientCertificate: sendClientCert,
    udpTimeoutMs: udpTimeout,
  };
}

function clientPolicy({ alpn, clientCa: ca, clientCertOptional }: Options): TlsServerOptions {
  return {
    ...(alpn.length > 0 && { ALPNProtocols: alpn }),
    ...(ca !== undefined && { ca, requestCert: true, rejectUnauthorized: !clientCertOptional }),
  };
}

/** Either part may change on a reload. Until one does the object stays the same, so the listener loads it once. */
function withPolicy(tls: ServerOptions['tls'], policyNow: () => TlsServerOptions): () => TlsServerOptions {
  let last: { certificate?: TlsServerOptions; policy?: TlsServerOptions; merged: TlsServerOptions } = { merged: {} };
  return () => {
    const [certificate, policy] = [typeof tls === 'function' ? tls() : tls, policyNow()];
    if (certificate !== last.certificate || policy !== last.policy) {
      last = { certificate, policy, merged: { ...certificate, ...policy } };
    }
    return last.merged;
  };
}

/** Node ignores a `ca` that it cannot read, and an empty one would trust every public authority. */
function checkedAuthority(pem: string, path: string): string {
  if (/-----BEGIN (TRUSTED )?CERTIFICATE-----/.test(pem)) return pem;
  throw new UsageError('TLS_BAD_CREDENTIALS', `${path} holds no PEM certificate`);
}
