import { pathToFileURL } from 'node:url';
import { requireClient, urlOrPath, withoutPassword } from './common.ts';
import type { Revision, VersionControl } from './types.ts';

export const subversion: VersionControl = {
  key: 'svnurl',
  open(context, settings) {
    const program = requireClient(context, 'svn');
    const place = urlOrPath(settings, 'svnurl');
    const url = place.startsWith('/') ? pathToFileURL(place).href : place;
    // In the C locale the client refuses file names with accents.
    const svn = async (...args: string[]): Promise<string> =>
      (await context.run(program, ['--non-interactive', ...args], { env: { LC_ALL: 'C.UTF-8' } })).text.trim();
    return {
      location: withoutPassword(url),
      async head(): Promise<Revision> {
        const item = (name: string): Promise<string> => svn('info', `--show-item=${name}`, '--', `${url}@`);
        // The folder may have been copied since its last change, so it is asked for as it is now.
        const [changed, now] = await Promise.all([item('last-changed-revision'), item('revision')]);
        return { id: `r${changed}`, ref: now };
      },
      async export({ ref }, directory): Promise<void> {
        await svn('export', '--quiet', '--', `${url}@${ref}`, `${directory}@`);
      },
    };
  },
};
