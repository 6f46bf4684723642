import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer, Server as SecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import type { Certificate } from './certificate.ts';

/** Starts a server on loopback. Returns its address. */
export async function startServer(server: Server) {
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return `${server instanceof SecureServer ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Runs it for the length of the test, which must not be a concurrent one. */
export function listen(server: Server) {
  onTestFinished(() => void server.close().closeAllConnections());
  return startServer(server);
}

/** With a certificate, it speaks HTTPS. */
export const serve = (listener: RequestListener, certificate?: Certificate) =>
  listen(certificate ? createSecureServer(certificate, listener) : createServer(listener));
