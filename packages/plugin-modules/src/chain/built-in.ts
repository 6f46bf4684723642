import { join } from 'node:path';

const layout = '[organisation]/[module]/[revision]/[type]s/[artifact].[ext]';

/** Stands for the folder of Ivy's own settings, which lie within its jar. */
export const builtInFolder = 'ivy:settings';

/** The variables that Ivy gives every settings file. */
export function builtInVariables(home: string): [string, string][] {
  const folders = ['local', 'shared'].flatMap((name): [string, string][] => [
    [`ivy.${name}.default.root`, `\${ivy.default.ivy.user.dir}/${name}`],
    [`ivy.${name}.default.ivy.pattern`, layout],
    [`ivy.${name}.default.artifact.pattern`, layout],
  ]);
  return [
    ['user.home', home],
    ['ivy.default.ivy.user.dir', join(home, '.ivy2')],
    ['ivy.home', '${ivy.default.ivy.user.dir}'],
    ['ivy.default.settings.dir', builtInFolder],
    ['ivy.default.conf.dir', builtInFolder],
    ...folders,
  ];
}

const folder = (name: string): string => {
  const pattern = (kind: string): string =>
    `<${kind} pattern="\${ivy.${name}.default.root}/\${ivy.${name}.default.${kind}.pattern}"/>`;
  return `<filesystem name="${name}">${pattern('ivy')}${pattern('artifact')}</filesystem>`;
};
const chain = (name: string, first: string, second: string): string =>
  `<chain name="${name}" returnFirst="${name === 'default'}"><resolver ref="${first}"/><resolver ref="${second}"/></chain>`;

const parts: Readonly<Record<string, string>> = {
  public: '<ibiblio name="public" m2compatible="true"/>',
  shared: folder('shared'),
  local: folder('local'),
  'main-chain': chain('main', 'shared', 'public'),
  'default-chain': chain('default', 'local', 'main'),
};

/** What a site gets by including one of Ivy's own settings files. */
export function builtInSettings(file: string): string | undefined {
  const part = /\/ivysettings(?:-([\w-]+))?\.xml$/.exec(file);
  const resolvers = part && (part[1] ? parts[part[1]] : Object.values(parts).join(''));
  const choice = part?.[1] ? '' : '<settings defaultResolver="default"/>';
  return resolvers ? `<ivysettings>${choice}<resolvers>${resolvers}</resolvers></ivysettings>` : undefined;
}
