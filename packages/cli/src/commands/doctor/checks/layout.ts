import { formsThatDpkgRejects, parseControl } from '@gbp-ts/core/control';
import { ok, problem, problemsOf, warning, type Finding, type Fix } from '../findings.ts';
import { unlessHookMends } from '../hooks.ts';
import type { Patient } from '../patient.ts';
import type { Trial } from '../trial/trial.ts';

/** A revision that is missing stops the build itself, so the orig's topic tells of it. */
function* checkFormat({ top, version, format, read }: Patient): Iterable<Finding> {
  const hasRevision = version.revision !== undefined;
  if (!read('debian/source/format')) {
    const fitting = hasRevision ? '3.0 (quilt)' : '3.0 (native)';
    yield warning('There is no debian/source/format, so the format is 1.0', `Write '${fitting}' into that file.`);
  } else if (format.type === 'native' && hasRevision) {
    yield problem(
      `The format is native, but the version ${top.version} has a Debian revision`,
      "Take the revision off, or write '3.0 (quilt)' into debian/source/format.",
    );
  }
}

function* checkControl({ top, read }: Patient): Iterable<Finding> {
  const [source, binary] = parseControl(read('debian/control') ?? '', 'debian/control');
  if (!source || !binary) {
    yield problem(
      source ? 'debian/control describes no binary package' : 'debian/control is missing or empty',
      "It needs a paragraph that starts with 'Source:', an empty line, and one that starts with 'Package:'.",
    );
  } else if (source.require('Source') !== top.source) {
    yield problem(
      `debian/control calls the source '${source.require('Source')}', and debian/changelog '${top.source}'`,
      'Give both the same name.',
    );
  }
}

export function* checkLayout(patient: Patient, trial: Trial): Iterable<Finding> {
  const { context, top, format, isNative, isPackagingOnly, read } = patient;
  const formatName = format.type ? `${format.version} (${format.type})` : format.version;
  yield ok(`${top.source} ${top.version} for ${top.distribution}, in format ${formatName}`);
  for (const { line, reason } of top.problems) yield warning(`debian/changelog:${line}: ${reason}`);
  // These only put dpkg-source's refusal into better words, and it has the last one.
  const suspicions = [...formsThatDpkgRejects(context.repository.root).flatMap(problemsOf), ...checkFormat(patient)];
  yield* suspicions.map((finding) => (trial.outcome === 'built' ? warning(finding.message, finding.remedy) : finding));
  const rules = read('debian/rules');
  if (!rules) yield unlessHookMends(patient, problem('There is no debian/rules', 'Write one; dh_make shows how.'));
  else if (/^#!.*\r\n/.test(rules.toString('latin1'))) {
    yield problem('debian/rules has CRLF line ends', "Convert it: sed -i 's/\\r$//' debian/rules");
  }
  if (isPackagingOnly && !isNative && !context.options.overlay) {
    const settings = { overlay: 'True', ...(!context.options['export-dir'] && { 'export-dir': '../build-area' }) };
    const fixes = Object.entries(settings).map(([key, value]): Fix => ({ kind: 'set', key, value }));
    yield {
      ...warning(
        "Git holds only debian/, so a build here would lack upstream's sources",
        `Set ${Object.entries(settings)
          .map(([key, value]) => `'${key} = ${value}'`)
          .join(' and ')} in debian/gbp.conf.`,
      ),
      fixes: context.origin('overlay') === 'default' ? fixes : [],
    };
  }
  for (const finding of checkControl(patient)) yield unlessHookMends(patient, finding);
}
