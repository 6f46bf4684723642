import type { Sandbox } from './sandbox.ts';

export interface Certificate {
  readonly key: string;
  readonly cert: string;
  /** The file that holds `cert`. */
  readonly path: string;
}

/** A new self-signed certificate for one address. Nothing trusts it until `NODE_EXTRA_CA_CERTS` names its path. */
export function makeCertificate(box: Sandbox, address = '127.0.0.1'): Certificate {
  const path = `${box.root}/${address}.pem`;
  const key = box.sh(`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
    -subj /CN=test -addext subjectAltName=IP:${address} -keyout - -out ${path}`);
  return { key, cert: box.read(path), path };
}
