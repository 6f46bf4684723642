import { execFileSync } from 'node:child_process';

/** The tests run the bundled executable, so it must be current. */
export default function build() {
  execFileSync(process.execPath, ['scripts/bundle.js'], { stdio: 'inherit' });
}
