import { GbpError } from '../errors.ts';

export function truncated(path: string): GbpError {
  return new GbpError('tarball-truncated', `'${path}' is truncated: it ends too early`, 'Download it again.');
}

export function damaged(path: string, reason: string): GbpError {
  return new GbpError('tarball-damaged', `'${path}' is damaged: ${reason}`, 'Download it again.');
}
