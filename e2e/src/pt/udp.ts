import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { HostPort } from '@wayleave/core';
import { defer } from '@wayleave/testkit';

/** A UDP socket on loopback that keeps what it receives, until the test ends. */
export class UdpPeer {
  readonly socket = createSocket('udp4');
  readonly received: Buffer[] = [];
  /** The ports that it has heard from. */
  readonly senders = new Set<number>();

  static async open(): Promise<UdpPeer> {
    const peer = new UdpPeer();
    peer.socket.on('message', (datagram, { port }) => {
      peer.received.push(datagram);
      peer.senders.add(port);
    });
    await once(peer.socket.bind(0, '127.0.0.1'), 'listening');
    defer(() => peer.socket.close());
    return peer;
  }

  get text(): string {
    return `127.0.0.1:${this.socket.address().port}`;
  }

  send(datagram: Buffer, { host, port }: HostPort): void {
    this.socket.send(datagram, port, host);
  }

  /** Everything so far, once that is at least `count` datagrams. */
  async receive(count: number): Promise<Buffer[]> {
    while (this.received.length < count) await once(this.socket, 'message');
    return this.received;
  }
}

export async function udpEcho(): Promise<UdpPeer> {
  const peer = await UdpPeer.open();
  peer.socket.on('message', (datagram, { address, port }) => peer.send(datagram, { host: address, port }));
  return peer;
}
