// The stream as binary messages of a real WebSocket, for paths that check the frames.
import { acceptWebSocket, isWebSocketRequest, openWebSocket, WebSocketRefusal } from '@wayleave/net/websocket';
import type { Transport } from '../transport.ts';
import { webDialer } from '../web/client.ts';
import { Site } from '../web/site.ts';
import { withUpgradeHint } from '../web/upgrade-hint.ts';

export const websocket: Transport = {
  client(args, clientOptions) {
    const dial = webDialer(args, clientOptions);
    return (below) => (target, options) =>
      dial(below, target, options, (connection, { host, path }) => {
        return openWebSocket(connection, { host, path, clock: options?.clock }).catch((error: unknown) => {
          throw error instanceof WebSocketRefusal ? withUpgradeHint(error, error.response.status) : error;
        });
      });
  },

  server(args) {
    const site = new Site(args);
    return (options, handle) =>
      site.listenForUpgrades(
        options,
        (connection, request) =>
          isWebSocketRequest(request) ? acceptWebSocket(connection, request, { clock: options.clock }) : undefined,
        handle,
      );
  },
};
