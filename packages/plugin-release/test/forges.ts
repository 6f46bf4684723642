// Servers that follow the REST documentation of GitHub and GitLab, as far as releases need it.
import { createHash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serve } from '../../../test/support/http.ts';
import type { Sandbox } from '../../../test/support/sandbox.ts';

export const token = 'a-secret-token';
const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

type Answer = [status: number, body?: unknown, headers?: Record<string, string>];
type Route = (match: string[], body: Buffer, url: URL, request: IncomingMessage) => Answer;

/** Pages are short, whatever the client asks for, so that every list has several. */
function page(items: unknown[], url: URL): Answer {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 20), 2);
  const number = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', String(number + 1));
  const link = number * size < items.length ? { link: `<${next.href}>; rel="next"` } : undefined;
  return [200, items.slice((number - 1) * size, number * size), link];
}

const found = (item: unknown): Answer => (item ? [200, item] : [404, { message: 'Not Found' }]);

interface Hooks {
  /** Returns true once it has dealt with the request itself. */
  before?: (request: IncomingMessage, response: ServerResponse) => boolean | undefined;
  /** The request has had its effect, and is not answered yet. */
  after?: (request: IncomingMessage, response: ServerResponse) => unknown;
}

async function api(root: string, isAllowed: (request: IncomingMessage) => boolean, routes: Record<string, Route>) {
  const hooks: Hooks = {};
  const url = await serve(async (request, response) => {
    if (hooks.before?.(request, response)) return;
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const address = new URL(request.url, url);
    const line = `${request.method} ${address.pathname.replace(root, '')}`;
    const route = Object.keys(routes).find((pattern) => new RegExp(`^${pattern}$`).test(line));
    let answer: Answer = [401, { message: `Bad credentials: ${JSON.stringify(request.headers)}` }];
    if (isAllowed(request)) {
      const match = route && new RegExp(`^${route}$`).exec(line).slice(1).map(decodeURIComponent);
      answer = route ? routes[route](match, body, address, request) : found(undefined);
    }
    await hooks.after?.(request, response);
    response.writeHead(answer[0], answer[2]).end(JSON.stringify(answer[1]));
  });
  return { url, hooks };
}

const commitOf = (box: Sandbox, tag: string) =>
  box.sh(`git -C ${box.root}/work/origin.git rev-parse -q --verify 'refs/tags/${tag}^{commit}' || true`);

export async function gitHub(box: Sandbox, { hasDigests = true } = {}) {
  const state = { releases: [], assets: [], lastId: 0, leaked: false };
  const storage = await serve((request, response) => {
    state.leaked ||= 'authorization' in request.headers;
    response.end(state.assets.find(({ id }) => `/${id}` === request.url).content);
  });
  const assetsOf = (id: unknown) => state.assets.filter(({ release }) => release === Number(id));
  const server = await api('/api/v3/repos/team/foo', ({ headers }) => headers.authorization === `Bearer ${token}`, {
    'GET ': () => [200, { permissions: { push: true } }],
    'GET /git/ref/tags/(.+)': ([tag]) => found(commitOf(box, tag) && { object: { type: 'tag', sha: tag } }),
    'GET /git/tags/(.+)': ([tag]) => [200, { object: { type: 'commit', sha: commitOf(box, tag) } }],
    'GET /releases': (_match, _body, url) => page(state.releases, url),
    'GET /releases/tags/(.+)': ([tag]) => found(state.releases.find((one) => one.tag_name === tag && !one.draft)),
    'POST /releases'(_match, body) {
      const id = ++state.lastId;
      const upload = `${server.url}/api/uploads/repos/team/foo/releases/${id}/assets{?name,label}`;
      state.releases.push({ ...JSON.parse(String(body)), id, upload_url: upload });
      return [201, state.releases.at(-1)];
    },
    'PATCH /releases/(\\d+)'([id], body) {
      const release = state.releases.find((one) => one.id === Number(id));
      return [200, Object.assign(release, JSON.parse(String(body)), { filesWhenPublished: assetsOf(id).length })];
    },
    'GET /releases/(\\d+)/assets': ([id], _body, url) =>
      page(
        assetsOf(id).map(({ content, ...rest }) => ({
          ...rest,
          digest: hasDigests ? `sha256:${sha256(content)}` : null,
        })),
        url,
      ),
    'GET /releases/assets/(\\d+)': ([id]) => [302, undefined, { location: `${storage}/${id}` }],
    'DELETE /releases/assets/(\\d+)'([id]) {
      state.assets = state.assets.filter((asset) => asset.id !== Number(id));
      return [204];
    },
    'POST /api/uploads/repos/team/foo/releases/(\\d+)/assets'([id], content, url, { headers }) {
      const name = url.searchParams.get('name').replace(/[^\w.+-]/g, '.');
      if (!headers['content-length'] || !headers['content-type']) return [400, { message: 'Bad Content-Length' }];
      if (assetsOf(id).some((asset) => asset.name === name)) return [422, { errors: [{ code: 'already_exists' }] }];
      state.assets.push({ id: ++state.lastId, release: Number(id), name, state: 'uploaded', content });
      return [201, { id: state.lastId, name }];
    },
  });
  return { ...server, state, line: `github team/foo url=${server.url}` };
}

export async function gitLab(box: Sandbox) {
  const state = { releases: [], packages: [], files: [], lastId: 0 };
  const releaseOf = (tag: string) => state.releases.find((one) => one.tag_name === tag);
  const isAllowed = ({ headers }: IncomingMessage) => (headers['private-token'] ?? headers['job-token']) === token;
  const server = await api('/api/v4/projects/team%2Ffoo', isAllowed, {
    'GET ': (_match, _body, _url, { headers }) =>
      found(headers['private-token'] && { permissions: { project_access: { access_level: 40 }, group_access: null } }),
    'GET /repository/tags/(.+)': ([tag]) => found(commitOf(box, tag) && { commit: { id: commitOf(box, tag) } }),
    'GET /packages': (_match, _body, url) =>
      page(
        state.packages.filter(({ name }) => name.includes(url.searchParams.get('package_name') ?? '')),
        url,
      ),
    'GET /packages/(\\d+)/package_files': ([id], _body, url) =>
      page(
        state.files.filter((file) => file.package_id === Number(id)),
        url,
      ),
    'PUT /packages/generic/([^/]+)/([^/]+)/([^/]+)'([name, version, file], content) {
      if (/[^\w.+-]/.test(name + version + file)) return [400, { error: 'file_name is invalid' }];
      const isIt = (one) => one.name === name && one.version === version;
      if (!state.packages.some(isIt)) state.packages.push({ id: ++state.lastId, name, version });
      state.files.push({
        id: ++state.lastId,
        package_id: state.packages.find(isIt).id,
        file_name: file,
        file_sha256: sha256(content),
      });
      return [201, { message: '201 Created' }];
    },
    'GET /releases': (_match, _body, url) =>
      page(
        state.releases.toSorted((one, other) => other.released_at.localeCompare(one.released_at)),
        url,
      ),
    'GET /releases/([^/]+)': ([tag]) => found(releaseOf(tag)),
    'GET /releases/([^/]+)/assets/links': ([tag], _body, url) => page(releaseOf(tag).assets.links, url),
    'POST /releases/([^/]+)/assets/links': ([tag], body) => [
      201,
      releaseOf(tag).assets.links.push(JSON.parse(String(body))),
    ],
    'POST /releases'(_match, body) {
      const release = { released_at: new Date().toISOString(), ...JSON.parse(String(body)) };
      if (releaseOf(release.tag_name)) return [409, { message: 'Release already exists' }];
      state.releases.push(release);
      return [201, release];
    },
  });
  return { ...server, state, line: `gitlab team/foo url=${server.url}` };
}
