import { errorMessage, GbpError } from '../errors.ts';
import { settle } from './settle.ts';

/** Runs a plugin's code, and names the plugin in an error that does not explain itself. */
export async function blaming<Result>(plugin: string, where: string, work: () => Result): Promise<Awaited<Result>> {
  try {
    return await settle(work);
  } catch (error) {
    if (error instanceof GbpError) throw error;
    throw new GbpError(
      'plugin-failed',
      `The plugin '${plugin}' failed in '${where}': ${errorMessage(error)}`,
      "Mend what it reports, or take it out of 'plugins' in gbp.conf.",
      { cause: error },
    );
  }
}
