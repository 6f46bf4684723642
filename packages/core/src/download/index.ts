export { download, downloadIfPresent, type DownloadOptions } from './download.ts';
export { displayUrl, fileNameOfUrl, isUrl } from './url.ts';
