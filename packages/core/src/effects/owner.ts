import { readFileSync, readlinkSync } from 'node:fs';
import { errorCode } from '../errors.ts';
import { attempt } from '../files.ts';

// An owner is `PID.START.PLACE`. The start time tells a reused pid apart, and the place another host or container.

function startTime(pid: number): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${String(pid)}/stat`, 'latin1'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

let self: string | undefined;

export function currentOwner(): string {
  if (self) return self;
  const host =
    attempt(() => readFileSync('/proc/sys/kernel/hostname', 'latin1')) ??
    process.getBuiltinModule('node:os').hostname();
  const place = `${host}${attempt(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`.replace(/[^A-Za-z\d]/g, '');
  return (self = `${String(process.pid)}.${startTime(process.pid) ?? '0'}.${place.slice(-60)}`);
}

/** A process elsewhere cannot be checked, so it counts as alive. */
export function isAlive(owner: string): boolean {
  const [pid, start, place] = owner.split('.');
  if (place !== currentOwner().split('.')[2]) return true;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return false;
  }
  return (startTime(Number(pid)) ?? start) === start;
}

let issued = 0;

/** `PREFIX-OWNER-N`, which no other live process can make. */
export function ownedName(prefix: string): string {
  return `${prefix}-${currentOwner()}-${String(++issued)}`;
}

export function ownerOfName(prefix: string, name: string): string | undefined {
  return name.startsWith(`${prefix}-`) ? /^(\d+\.\d+\.\w*)-\d+$/.exec(name.slice(prefix.length + 1))?.[1] : undefined;
}
