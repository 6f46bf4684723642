export { download, downloadIfPresent } from './download.ts';
export { connectionOptions } from './request.ts';
export { displayUrl, fileNameOfUrl, isUrl } from './url.ts';
