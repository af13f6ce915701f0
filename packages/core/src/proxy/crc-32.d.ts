// The package has types for its plain CRC32 only, and this entry has the same API.
declare module 'crc-32/crc32c.js' {
  export { default } from 'crc-32';
}
