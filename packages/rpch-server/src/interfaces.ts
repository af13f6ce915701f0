import { ByteReader } from '@wayleave/core';
import { encodeSyntax, FaultStatus, RpcFault, u32, type Syntax } from '@wayleave/core/rpch';
import { BAD_STUB_DATA } from '@wayleave/core/rpch/internal';
import type { Operation, RpcInterface } from '@wayleave/rpch-channel/internal';

const ndr = (input: Buffer): ByteReader => new ByteReader(input, BAD_STUB_DATA, 'the stub data');

/** A length, then a conformant array of that many bytes. */
function readSizedBytes(input: Buffer): Buffer {
  const reader = ndr(input);
  const length = reader.u32le();
  if (reader.u32le() !== length) throw new RpcFault(FaultStatus.badStubData);
  return reader.take(length);
}

const conformant = (bytes: Buffer): Buffer => Buffer.concat([u32(bytes.length), bytes]);
const COUNTING = Buffer.from(Array.from({ length: 256 }, (_, index) => index));

/** The first four operations of rpcecho, which Samba's tools can call: AddOne, EchoData, SinkData and SourceData. */
export function echoInterface(maxBytes: number): RpcInterface {
  const sourceData: Operation = (input) => {
    const length = ndr(input).u32le();
    if (length > maxBytes) throw new RpcFault(FaultStatus.outOfMemory);
    return conformant(Buffer.alloc(length, COUNTING));
  };
  return {
    uuid: '60a15ec5-4de8-11d7-a637-005056a20182',
    major: 1,
    minor: 0,
    operations: [
      (input) => u32((ndr(input).u32le() + 1) >>> 0),
      (input) => conformant(readSizedBytes(input)),
      (input) => readSizedBytes(input).subarray(0, 0),
      sourceData,
    ],
  };
}

export interface Statistics {
  calls: number;
  pdusIn: number;
}

const OK = 0;
const UNKNOWN_AUTHENTICATION_SERVICE = 0x6d3;
/** Any pointer that is not null. */
const REFERENT = 0x2_0000;

/** The remote management interface of C706 appendix Q. */
export function managementInterface(served: readonly Syntax[], statistics: Statistics): RpcInterface {
  const ids = served.map(encodeSyntax);
  const pointers = ids.map((_, index) => REFERENT + 4 * (index + 1));
  const interfaceIds: Operation = () =>
    Buffer.concat([u32(REFERENT, ids.length, ids.length, ...pointers), ...ids, u32(OK)]);
  const inquireStatistics: Operation = (input) => {
    // Calls in, calls out and PDUs in. PDUs out are not counted, and the answer may be shorter than was asked.
    const figures = [statistics.calls >>> 0, 0, statistics.pdusIn >>> 0].slice(0, ndr(input).u32le());
    return u32(figures.length, figures.length, ...figures, OK);
  };
  const isListening: Operation = () => u32(OK, 1);
  const stopListening: Operation = () => u32(FaultStatus.accessDenied);
  const principalName: Operation = (input) => {
    const reader = ndr(input);
    const [, size] = [reader.u32le(), reader.u32le()];
    return size === 0
      ? u32(0, 0, 0, UNKNOWN_AUTHENTICATION_SERVICE)
      : u32(size, 0, 1, 0, UNKNOWN_AUTHENTICATION_SERVICE);
  };
  return {
    uuid: 'afa8bd80-7d8a-11c9-bef4-08002b102989',
    major: 1,
    minor: 0,
    operations: [interfaceIds, inquireStatistics, isListening, stopListening, principalName],
  };
}
