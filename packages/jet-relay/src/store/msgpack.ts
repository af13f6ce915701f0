import { Packr } from 'msgpackr';

// Plain MessagePack that any library reads: no record extension, and no extension for `undefined`.
const options = { useRecords: false, variableMapSize: true, skipValues: [undefined] };
const packr = new Packr(options);

export const pack = (value: object): Buffer => packr.pack(value);

export const unpack = (bytes: Buffer): unknown => packr.unpack(bytes);
