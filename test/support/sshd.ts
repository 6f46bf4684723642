import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Sandbox } from './sandbox.ts';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/**
 * An sshd on loopback that lasts as long as the test, and lets the current user in with a key made for it.
 * The sandbox's `ssh` then leads there whatever host it is given, and sessions get the sandbox's home and PATH.
 */
export async function sshServer(box: Sandbox) {
  const directory = join(box.root, 'ssh');
  const port = await freePort();
  const user = userInfo().username;
  box.write(
    join(directory, 'sshd_config'),
    `ListenAddress 127.0.0.1:${port}
    HostKey ${directory}/host
    AuthorizedKeysFile ${directory}/client.pub
    AuthenticationMethods publickey
    PidFile none
    StrictModes no
    PermitUserRC no
    SetEnv "HOME=${box.home}" "PATH=${box.env.PATH}" GIT_CONFIG_NOSYSTEM=1\n`,
  );
  box.write(
    join(directory, 'ssh_config'),
    `HostName 127.0.0.1
    Port ${port}
    IdentityFile ${directory}/client
    IdentitiesOnly yes
    BatchMode yes
    KexAlgorithms curve25519-sha256
    HostKeyAlias test-server
    UserKnownHostsFile ${directory}/known_hosts\n`,
  );
  box.sh(`cd '${directory}'; for key in host client; do ssh-keygen -q -t ed25519 -N '' -f $key; done
    echo "test-server $(cat host.pub)" >known_hosts`);
  box.write(join(box.bin, 'ssh'), `#!/bin/sh\nexec /usr/bin/ssh -F '${directory}/ssh_config' "$@"\n`, 0o755);

  // As root, sshd needs the empty directory that its service would make.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', join(directory, 'sshd_config')], { stdio: 'pipe' });
  onTestFinished(() => void sshd.kill());
  let log = '';
  await new Promise<void>((listening, failed) => {
    sshd.on('error', failed).on('exit', () => failed(new Error(`sshd ended: ${log}`)));
    sshd.stderr.on('data', (text) => (log += text).includes('Server listening') && listening());
  });
  return { host: '127.0.0.1', port, user, log: () => log };
}
