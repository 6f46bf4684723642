export { download, downloadIfPresent } from './download.ts';
export { displayUrl, fileNameOfUrl, isUrl } from './url.ts';
