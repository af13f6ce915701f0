import { chooseSocks5Method, dialTcp, forwardSocks5Request, listen, requireHostPort } from '@wayleave/net';
import { closeLater } from '@wayleave/testkit';

/** The flags for a way through a SOCKS proxy, and the ports that it was asked for. */
export async function watchedWay(): Promise<{ via: string[]; dialled: number[] }> {
  const dialled: number[] = [];
  const proxy = await listen({ listen: ['0'], schemes: ['socks5'] }, async (connection, session) => {
    await chooseSocks5Method(connection, [0]);
    return forwardSocks5Request(session, (target, options) => {
      dialled.push(requireHostPort(target).port);
      return dialTcp(target, options);
    });
  });
  return { via: ['--via', `${closeLater(proxy).endpoints[0]?.url}`], dialled };
}
