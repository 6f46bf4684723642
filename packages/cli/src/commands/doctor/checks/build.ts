import { findProgram, missingProgram, type Context } from '@gbp-ts/core';
import { ok, problem, problemsOf, warning, type Finding } from '../findings.ts';
import type { Patient } from '../patient.ts';
import { rehearse } from '../rehearsal.ts';

export async function* checkPrograms(context: Context<unknown>): AsyncIterable<Finding> {
  const { env, inRepository } = context;
  const needed = ['git', 'dpkg-buildpackage', 'gzip', 'xz'];
  const missing = needed.filter((program) => !findProgram(program, env));
  yield* missing.length > 0
    ? missing.flatMap((name) => problemsOf(missingProgram(name)))
    : [ok(`Found ${needed.join(', ')}`)];
  if (missing.includes('git') || !inRepository) return;
  const strictly = ['-c', 'user.useConfigOnly=true', 'var', 'GIT_COMMITTER_IDENT'];
  if (!env.DEBEMAIL && (await context.repository.git(strictly, { check: false })).exitCode !== 0) {
    yield warning('Git does not know who you are', "Set user.name and user.email with 'git config --global'.");
  }
}

async function* checkBuildDependencies({ context, read }: Patient): AsyncIterable<Finding> {
  const { options, env, repository } = context;
  const builder = String(options.builder);
  const usesChroot = ['pbuilder', 'qemubuilder', 'sbuild'].some((name) => options[name]);
  const checksThem = /^(debuild|dpkg-buildpackage)\b/.test(builder) && !/ -d\b/.test(builder);
  if (usesChroot || !checksThem || !read('debian/control') || !findProgram('dpkg-checkbuilddeps', env)) return;
  const launch = { cwd: repository.root, env: { LC_ALL: 'C' }, check: false };
  const { exitCode, stderr } = await context.run('dpkg-checkbuilddeps', [], launch);
  if (exitCode === 0) return;
  const reason = stderr.trim().replace(/^dpkg-checkbuilddeps: error: /gm, '');
  yield problem(
    reason,
    exitCode === 1 ? "Run 'sudo apt-get build-dep .', or build in a chroot." : 'Mend debian/control.',
  );
}

export async function* checkBuild(patient: Patient): AsyncIterable<Finding> {
  const said = await rehearse(patient.context, ['buildpackage']);
  yield* said.filter(({ level, message }) => level !== 'ok' || message.startsWith('Would run'));
  yield* checkBuildDependencies(patient);
}
