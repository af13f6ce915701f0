export { nextMessage, onMessages } from './messages.ts';
export { acceptWebSocket, dialWebSocket, isWebSocketRequest, openWebSocket, WebSocketRefusal } from './upgrade.ts';
export type { AcceptWebSocketOptions, DialWebSocketOptions, OpenWebSocketOptions } from './upgrade.ts';
export type { WebSocketConnection, WebSocketOptions } from './websocket-connection.ts';
