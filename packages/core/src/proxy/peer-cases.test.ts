// Headers from go-proxyproto's tests and from cloud load balancers, with what that library and HAProxy made of each.
import { outcomeOf, referenceData } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { encodeProxyHeader, parseProxyHeader } from './index.ts';
import { splitTlvs } from './tlv-framing.ts';
import { decodeTlvs } from './tlvs.ts';

const data = referenceData('proxy-peer-cases.json');

// A parser of streams waits for the rest of these, and its caller fails when the stream ends.
const CUT_SHORT = [
  'v1-invalid: prox',
  'v1-invalid: incomplete signature TCP4',
  'v2-invalid: v2 signature and nothing else',
  'v2-invalid: v2 signature with command but nothing else',
  'v2-invalid: command proxy but inet family unspec',
  'v2-invalid: TCPv4 but no length',
  'v2-invalid: unspec but no length',
  'v2-invalid: TCPv4 with mismatching length',
  'v2-invalid: TCPv6 with mismatching length',
  'v2-invalid: TCPv6 with IPv6 length but IPv4 address and ports',
  'v2-invalid: unspec length greater than zero but no TLVs',
  'v2-invalid: LOCAL TCPv4 with mismatching length',
  'v2-invalid: unix stream with mismatching length',
  'v2-invalid: TCPv4 with truncated TLV bytes',
  'v2-invalid: LOCAL TCPv4 short block truncated on the wire',
];

/** The spec is with go-proxyproto throughout, once that has been asked for the TLVs. */
function specVerdict({ name, go }) {
  if (go === 'accept') return 'accepted';
  return CUT_SHORT.includes(name) ? 'incomplete' : 'refused';
}

function verdictOf(outcome) {
  if ('code' in outcome) return 'refused';
  return outcome.value ? 'accepted' : 'incomplete';
}

const place = (address) => address?.host ?? address?.path;

describe.skipIf(!data)('recorded headers', () => {
  test.each(data?.cases ?? [])('$name', (each) => {
    const bytes = Buffer.from(each.hex, 'hex');
    const whole = outcomeOf(() => parseProxyHeader(bytes));
    expect(verdictOf(whole)).toBe(specVerdict(each));

    // Whatever the split, the first read either waits or already has the verdict on the whole.
    const prefixes = Array.from(bytes, (_, end) => outcomeOf(() => parseProxyHeader(bytes.subarray(0, end))));
    const decided = prefixes.filter((outcome) => verdictOf(outcome) !== 'incomplete');
    expect(decided).toEqual(decided.map(() => whole));
  });

  test.each(data?.cases.filter(({ go }) => go === 'accept') ?? [])('$name has its fields', ({ hex, expected }) => {
    const { value, length } = parseProxyHeader(Buffer.from(hex, 'hex'));
    const { version, command = 'PROXY', headerLength, source, destination, sourcePort, destinationPort } = expected;
    expect([value.version, value.command, length]).toEqual([version, command.toLowerCase(), headerLength]);
    expect([place(value.source), place(value.destination)]).toEqual([source, destination]);
    expect([value.source?.port, value.destination?.port]).toEqual([sourcePort, destinationPort]);
  });

  test.each(data?.cases.filter(({ go, expected }) => go === 'accept' && expected.tlvs) ?? [])(
    '$name is written back byte for byte',
    ({ hex }) => expect(encodeProxyHeader(parseProxyHeader(Buffer.from(hex, 'hex')).value).toString('hex')).toBe(hex),
  );

  test.each(data?.vendorTlvs ?? [])('$name', ({ tlvHex: hex, expected }) => {
    const bytes = Buffer.from(hex, 'hex');
    const { awsVpcEndpointId, azureLinkId, gcpPscConnectionId } = decodeTlvs(splitTlvs(bytes, 0, bytes.length));
    expect({
      awsVpceId: awsVpcEndpointId ?? null,
      azureLinkId: azureLinkId ?? null,
      gcpPscConnectionId: gcpPscConnectionId?.toString() ?? null,
    }).toMatchObject(expected);
  });
});
