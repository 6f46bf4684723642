import { requireClient, urlOrPath, withoutPassword } from './common.ts';
import type { Revision, VersionControl } from './types.ts';

export const bazaar: VersionControl = {
  key: 'bzrurl',
  open(context, settings) {
    const program = requireClient(context, 'brz', 'bzr');
    const url = urlOrPath(settings, 'bzrurl');
    const brz = async (...args: string[]): Promise<string> =>
      (await context.run(program, ['--no-aliases', ...args], { env: { LC_ALL: 'C.UTF-8' } })).text.trim();
    return {
      location: withoutPassword(url),
      async head(): Promise<Revision> {
        const id = (await brz('revision-info', `--directory=${url}`)).replace(/^\S+ +/, '');
        return { id, ref: `revid:${id}` };
      },
      async export({ ref }, directory): Promise<void> {
        await brz('export', '--format=dir', `--revision=${ref}`, '--', directory, url);
      },
    };
  },
};
