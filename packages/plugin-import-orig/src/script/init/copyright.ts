import { findLicences, type Licence } from './licences.ts';
import { findCopyrights } from './notices.ts';
import { lines, wrap, type PackageFacts } from './text.ts';

const unknown: Licence = {
  name: 'to-be-completed',
  text: ["The terms are not recorded here yet. See the script's own notice."],
};

function licenceParagraph({ name, text = ['The text of this license is still to be added here.'] }: Licence): string[] {
  return [
    '',
    `License: ${name}`,
    ...text.flatMap((paragraph, index) => [...(index > 0 ? [' .'] : []), ...wrap(paragraph)]),
  ];
}

/** The packaging gets the script's own licence. */
export function copyright({ fileName, text, address, maintainer, year }: PackageFacts): string {
  const holders = findCopyrights(text);
  const found = findLicences(text);
  const licences = found.length > 0 ? found : [unknown];
  const field = `License: ${licences.map(({ name }) => name).join(' or ')}`;
  const isComplete = holders.length > 0 && found.length > 0 && found.every((licence) => licence.text);
  const reminder = [
    'Comment: To be completed by the maintainer before the package is distributed:',
    ' check the copyright holders, give the name and text of each license, and',
    ' remove this comment.',
  ];
  return lines(
    'Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/',
    `Upstream-Name: ${fileName}`,
    `Source: ${address}`,
    ...(isComplete ? [] : reminder),
    '',
    'Files: *',
    `Copyright: ${holders.length > 0 ? holders.join('\n ') : `the authors of ${fileName}`}`,
    field,
    '',
    'Files: debian/*',
    `Copyright: ${year} ${maintainer}`,
    field,
    ...licences.flatMap(licenceParagraph),
  );
}
