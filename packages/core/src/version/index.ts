export { compareVersions } from './compare.ts';
export { isUpstreamVersion, parseVersion, tryParseVersion, withoutEpoch, type Version } from './parse.ts';
export { scriptVersion } from './script/index.ts';
export { fillVersion, tagGlob, tagToVersion, versionToTag } from './tags.ts';
