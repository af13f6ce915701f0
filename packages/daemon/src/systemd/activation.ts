import { Socket, type AddressInfo } from 'node:net';
import type { Endpoint } from '@wayleave/net';
import { configError } from '../options/config-file.ts';
import type { Schema } from '../options/option.ts';
import type { Environment } from '../options/resolve-options.ts';

/** SD_LISTEN_FDS_START in sd_listen_fds(3). */
const FIRST_FD = 3;

export interface InheritedSocket {
  fd: number;
  /** From `FileDescriptorName`. */
  name: string | undefined;
  /** Known for TCP alone. */
  port?: number | undefined;
  isDatagram?: boolean;
}

/** The listening sockets that systemd passed to this process. Ask once, before anything listens on them. */
export function inheritedSockets(env: Environment): InheritedSocket[] {
  if (Number(env.LISTEN_PID) !== process.pid) return [];
  const names = env.LISTEN_FDNAMES?.split(':') ?? [];
  return Array.from({ length: Number(env.LISTEN_FDS) }, (_, index) => {
    // A unit has one name for all its sockets, so "tcp,wss" names them in turn.
    const turn = names.slice(0, index).filter((name) => name === names[index]).length;
    const parts = names[index]?.split(',') ?? [];
    return { fd: FIRST_FD + index, name: parts[turn] ?? parts.at(-1), ...inspect(FIRST_FD + index) };
  });
}

function inspect(fd: number): Pick<InheritedSocket, 'port' | 'isDatagram'> {
  try {
    // This handle neither reads nor closes the descriptor, so a server can still take it.
    return {
      port: (new Socket({ fd, readable: false, writable: false }).unref().address() as Partial<AddressInfo>).port,
    };
  } catch {
    return { isDatagram: true };
  }
}

/** One address of one option. */
interface Slot extends Endpoint {
  key: string;
}

const takesUnnamed = ({ key, scheme }: Slot): boolean => key !== 'admin' && scheme !== 'udp';

/**
 * The options that take addresses to listen on, with the inherited sockets in them. A socket takes the place and the
 * scheme of the address with its port, or else of the next address that is left. Its name, if that is a scheme or
 * `admin`, has the last word. A socket that the options name as `fd:N` is left to them.
 */
export function withInheritedSockets(
  schema: Schema,
  values: Readonly<Record<string, unknown>>,
  sockets: readonly InheritedSocket[],
): Record<string, Endpoint | Endpoint[] | undefined> {
  const listenKeys = Object.keys(schema).filter((key) => schema[key]?.spec.schemes);
  const given = [...listenKeys, 'admin'].flatMap((key) => {
    return [(values[key] ?? []) as Endpoint[]].flat().map((endpoint): Slot => ({ ...endpoint, key }));
  });
  const replaced = new Map<Slot, Slot>();
  const added: Slot[] = [];
  const unclaimed = (): Slot[] => given.filter((slot) => !replaced.has(slot) && !('fd' in slot.address));

  function meaningOf(name: string | undefined): Omit<Slot, 'address'> | undefined {
    if (name === 'admin') return { key: 'admin', scheme: 'http' };
    const key = listenKeys.find((each) => name !== undefined && schema[each]?.spec.schemes?.includes(name));
    return key === undefined || name === undefined ? undefined : { key, scheme: name };
  }

  function place({ fd, name }: InheritedSocket, slot: Slot | undefined): void {
    const fallback = given.find(takesUnnamed) ?? meaningOf(schema[listenKeys[0] ?? '']?.spec.schemes?.[0]);
    const meaning = meaningOf(name) ?? slot ?? fallback;
    if (!meaning) {
      throw configError(
        'systemd passed a socket, and this role does not listen',
        'remove the socket unit, or set FileDescriptorName=admin',
      );
    }
    const inherited = { key: meaning.key, scheme: meaning.scheme, address: { fd } };
    if (slot) replaced.set(slot, inherited);
    else added.push(inherited);
  }

  const unmatched: InheritedSocket[] = [];
  for (const socket of sockets) {
    if (given.some(({ address }) => 'fd' in address && address.fd === socket.fd)) continue;
    if (socket.isDatagram) {
      if (!meaningOf('udp')) throw configError('systemd passed a socket that is not a stream', 'use ListenStream=');
      unmatched.push({ ...socket, name: 'udp' });
      continue;
    }
    const slot = unclaimed().find(({ scheme, address }) => {
      return scheme !== 'udp' && 'port' in address && address.port === socket.port;
    });
    if (slot) place(socket, slot);
    else unmatched.push(socket);
  }
  for (const socket of unmatched) {
    const meaning = meaningOf(socket.name);
    const fits = ({ key, scheme }: Slot): boolean => key === meaning?.key && scheme === meaning.scheme;
    place(socket, unclaimed().find(meaning ? fits : takesUnnamed));
  }

  const slots = [...given.map((slot) => replaced.get(slot) ?? slot), ...added];
  const endpointsOf = (wanted: string): Endpoint[] => {
    return slots.filter(({ key }) => key === wanted).map(({ scheme, address }) => ({ scheme, address }));
  };
  return {
    ...Object.fromEntries(listenKeys.map((key) => [key, endpointsOf(key)])),
    admin: endpointsOf('admin').at(-1),
  };
}
