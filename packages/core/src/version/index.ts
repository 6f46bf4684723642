export { compareVersions } from './compare.ts';
export { isUpstreamVersion, parseVersion, tryParseVersion, withoutEpoch, type Version } from './parse.ts';
export { tagGlob, tagToVersion, versionToTag } from './tags.ts';
