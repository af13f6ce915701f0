// The text header (spec 2.1).
import { ProtocolError } from '../errors.ts';
import { formatIp, parseIp } from '../ip.ts';
import type { Parsed } from '../parser.ts';
import { inOneFamily, type OutgoingProxyHeader, type ProxyHeader, type ProxyParseOptions } from './header.ts';

const MAX_LINE_BYTES = 107;
const FIELD_COUNT = 6;
const PROTOCOLS = ['TCP4', 'TCP6', 'UNKNOWN'];

/** If the start of an address can be finished at all, one of these finishes it. */
const ADDRESS_ENDINGS = ['', '0', '.0', '0.0', '.0.0', '0.0.0', '.0.0.0', '0.0.0.0', ':', '::'];

export function parseV1(bytes: Buffer, options: ProxyParseOptions): Parsed<ProxyHeader> | undefined {
  const text = bytes.toString('latin1', 0, MAX_LINE_BYTES);
  const end = text.search(/[\r\n]/);
  const line = end < 0 ? text : text.slice(0, end);
  const fields = line.slice(0, MAX_LINE_BYTES - 2).split(' ');
  const tooLong = line.length > MAX_LINE_BYTES - 2;
  checkFields(fields, end >= 0 && !tooLong, options);
  if (tooLong) throw new ProtocolError('PROXY_TOO_LARGE', `the PROXY line is over ${MAX_LINE_BYTES} bytes`);
  if (end < 0) return undefined;

  const [, protocol, source = '', destination = '', sourcePort, destinationPort] = fields;
  if (protocol !== 'UNKNOWN' && fields.length < FIELD_COUNT) throw badLine('too few fields');
  if (text[end] === '\n') throw new ProtocolError('PROXY_BARE_LF', 'the PROXY line ends in LF without CR');
  if (end + 1 === text.length) return undefined;
  if (text[end + 1] !== '\n') throw new ProtocolError('PROXY_BARE_CR', 'the PROXY line ends in CR without LF');
  if (protocol === 'UNKNOWN') return { value: { version: 1, command: 'proxy', tlvs: {} }, length: end + 2 };
  const value: ProxyHeader = {
    version: 1,
    command: 'proxy',
    transport: 'stream',
    source: { host: canonical(source), port: Number(sourcePort) },
    destination: { host: canonical(destination), port: Number(destinationPort) },
    tlvs: {},
  };
  return { value, length: end + 2 };
}

/** Until the line has ended, its last field need only be the start of a valid one. */
function checkFields(fields: string[], ended: boolean, { allowMixedFamilies }: ProxyParseOptions): void {
  const protocol = fields[1];
  const size = protocol === 'TCP4' ? 4 : 16;
  for (const [index, field] of fields.entries()) {
    const whole = ended || index < fields.length - 1;
    const fits = (word: string): boolean => (whole ? word === field : word.startsWith(field));
    if (index === 0) {
      if (!fits('PROXY')) throw noHeader();
    } else if (index === 1) {
      if (!PROTOCOLS.some(fits)) throw new ProtocolError('PROXY_BAD_FAMILY', 'the PROXY line names no known protocol');
      if (protocol === 'UNKNOWN') return;
    } else if (index < 4) checkAddress(field, whole, index === 3 && allowMixedFamilies ? undefined : size);
    else if (index < FIELD_COUNT) checkPort(field, whole);
    else throw badLine('too many fields');
  }
}

function checkAddress(field: string, whole: boolean, size: number | undefined): void {
  const fits = (ending: string): boolean => {
    const ip = parseIp(field + ending);
    return ip !== undefined && ip.length === (size ?? ip.length);
  };
  if (whole ? fits('') : ADDRESS_ENDINGS.some(fits)) return;
  if (/\.0\d|^0\d+\./.test(field) || (size === 4 && /^0\d/.test(field))) throw leadingZero();
  throw new ProtocolError('PROXY_BAD_ADDRESS', 'an address in the PROXY line is malformed, or of another family');
}

function checkPort(field: string, whole: boolean): void {
  if (/^0\d/.test(field)) throw leadingZero();
  const digits = /^\d*/.exec(field)?.[0];
  if (Number(digits) > 65_535) {
    throw new ProtocolError('PROXY_PORT_TOO_LARGE', 'a port in the PROXY line is over 65535');
  }
  if (digits !== field || (whole && field === '')) {
    throw new ProtocolError('PROXY_BAD_PORT', 'a port in the PROXY line is not a number');
  }
}

/** One spelling for each address, so that callers can compare text. */
function canonical(host: string): string {
  const ip = host.includes(':') ? parseIp(host) : undefined;
  return ip ? formatIp(ip) : host;
}

export function noHeader(): ProtocolError {
  return new ProtocolError('PROXY_NO_HEADER', 'what arrived does not start with a PROXY header', {
    hint: 'turn the PROXY protocol on at the sender',
  });
}

function badLine(fault: string): ProtocolError {
  return new ProtocolError('PROXY_BAD_LINE', `the PROXY line has ${fault}`);
}

function leadingZero(): ProtocolError {
  return new ProtocolError('PROXY_LEADING_ZERO', 'a number in the PROXY line has a leading zero');
}

/** Whatever is not TCP over IP becomes UNKNOWN, and there is no room for TLVs. */
export function encodeV1({ command, transport, source, destination }: OutgoingProxyHeader): Buffer {
  if (command === 'local' || transport === 'datagram' || !source || !destination || 'path' in source) {
    return Buffer.from('PROXY UNKNOWN\r\n');
  }
  const [from, to] = inOneFamily(source, destination);
  const protocol = from.ip.length === 4 ? 'TCP4' : 'TCP6';
  return Buffer.from(`PROXY ${protocol} ${formatIp(from.ip)} ${formatIp(to.ip)} ${from.port} ${to.port}\r\n`);
}
