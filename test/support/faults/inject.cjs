// Loaded into gbp with --require. It names each moment at which gbp changes a file or a child starts or ends, and
// makes FAULT happen at FAULT_MOMENT. Moments are counted by name, so children that overlap do not renumber them.
const { ChildProcess, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { basename } = require('node:path');

const { FAULT: fault, FAULT_MOMENT: chosen, FAULT_TRACE: trace, FAULT_INPUT: input } = process.env;
delete process.env.NODE_OPTIONS;

const counts = new Map();
let isBusy = false;
let isDiskFull = false;

// With no room for a file to grow, a write fails for real, in any program. It kills one that does not ignore SIGXFSZ.
const onFullDisk = 'trap "" XFSZ; exec "$@"';
const diesInFirstWrite = 'ulimit -c 0; ulimit -Sf 0; "$@"; status=$?';
const childFaults = {
  'child fails': 'echo "fatal: injected failure" >&2; exit 128',
  'child dies writing': `${diesInFirstWrite}; exit $status`,
  'SIGKILL in a write': `${diesInFirstWrite}; [ $status = 0 ] || kill -KILL 0`,
};

const ownFaults = {
  SIGKILL: () => process.kill(0, 'SIGKILL'),
  SIGTERM: () => process.kill(process.pid, 'SIGTERM'),
  SIGINT: () => process.kill(0, 'SIGINT'),
  'full disk'() {
    process.on('SIGXFSZ', () => undefined);
    spawnSync('prlimit', ['--fsize=0:', `--pid=${process.pid}`]);
    isDiskFull = true;
  },
  'second run'() {
    const { stderr } = spawnSync(process.execPath, process.argv.slice(1), { input });
    fs.writeSync(2, `The second run said:\n${stderr}The first goes on:\n`);
  },
};

/** Whether this is the chosen moment. */
function reach(name) {
  if (isBusy) return false;
  counts.set(name, (counts.get(name) ?? 0) + 1);
  const moment = `${name} #${counts.get(name)}`;
  isBusy = true;
  if (!chosen || moment === chosen) fs.appendFileSync(trace, `${moment}\n`);
  if (moment === chosen) ownFaults[fault]?.();
  isBusy = false;
  return moment === chosen;
}

let depth = 0;
for (const call of ['rename', 'link', 'symlink', 'mkdir', 'writeFile', 'appendFile', 'copyFile', 'rm']) {
  const original = fs[`${call}Sync`];
  fs[`${call}Sync`] = (...args) => {
    if (depth === 0) reach(call);
    depth++;
    try {
      return original(...args);
    } finally {
      depth--;
    }
  };
}

const { spawn } = ChildProcess.prototype;
ChildProcess.prototype.spawn = function (options) {
  const [program, ...args] = options.args;
  // It only tells gbp whom a signal reached.
  if (program === '/bin/cat') return spawn.call(this, options);
  const subcommand = args.find((arg, index) => /^[a-z-]+$/.test(arg) && arg[0] !== '-' && args[index - 1] !== '-C');
  const name = program === 'git' ? `git ${subcommand}` : basename(program);
  const script = (reach(`start ${name}`) && childFaults[fault]) || (isDiskFull && onFullDisk);
  // The shared reader ends only when gbp does.
  if (subcommand !== 'cat-file') this.once('exit', () => reach(`end ${name}`));
  const wrapped = script && { file: '/bin/sh', args: ['sh', '-c', script, 'sh', options.file, ...args] };
  return spawn.call(this, { ...options, ...wrapped });
};
