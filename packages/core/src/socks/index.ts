export * from './socks4a.ts';
export * from './socks5.ts';
