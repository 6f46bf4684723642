/**
 * The Python side of a customization. It exchanges lines of JSON with us: the job comes in, calls of `gbp.dch` go out
 * and are answered, and the entries or an error go out last.
 */
export const host = String.raw`
import collections, datetime, json, os, re, traceback, types

# What the customization prints must not mix with our messages.
channel = os.fdopen(os.dup(1), 'w')
os.dup2(2, 1)

def send(**message):
    print(json.dumps(message), file=channel, flush=True)

def receive():
    line = sys.stdin.buffer.readline()
    return json.loads(line) if line else os._exit(0)

def call(name, options, **arguments):
    wanted = 'full idlen ignore_regex meta meta_closes meta_closes_bugnum'.split()
    send(call=name, options={key: getattr(options, key, None) for key in wanted}, **arguments)
    return receive()

def format_changelog_entry(commit_info, options, last_commit=False):
    return call('format', options, commit={key: commit_info[key] for key in ('id', 'subject', 'body')}) or None

def install_module():
    dch = sys.modules['gbp.dch'] = types.ModuleType('gbp.dch')
    dch.MAX_CHANGELOG_LINE_LENGTH = 76
    dch.format_changelog_entry = format_changelog_entry
    for name in ('extract_git_dch_cmds', 'extract_bts_cmds', 'extract_thanks_info',
                 'filter_ignore_rx_matches', 'terminate_first_line_if_needed'):
        setattr(dch, name, lambda lines, options=None, name=name: call(name, options, lines=list(lines)))
    try:
        import gbp
    except ImportError:
        gbp = sys.modules['gbp'] = types.ModuleType('gbp')
        gbp.__path__ = []
    gbp.dch = dch

class Person(dict):
    def __init__(self, fields):
        super().__init__(fields)
        self.__dict__.update(fields)
        seconds, _, self.tz_offset = self.date.partition(' ')
        zone = datetime.datetime.strptime(self.tz_offset or '+0000', '%z').tzinfo
        self.datetime = datetime.datetime.fromtimestamp(int(seconds or 0), zone)

def describe(commit):
    files = collections.defaultdict(list)
    for status, path in commit['files']:
        files[status].append(path.encode('latin-1'))
    words = re.sub(r'\.+', '.', '-'.join(re.findall(r'[\w.]+', commit['subject'], re.ASCII)))
    return dict(id=commit['id'], subject=commit['subject'], body=commit['body'], patchname=words.rstrip('.-'),
                author=Person(commit['author']), committer=Person(commit['committer']), files=files)

job = receive()
try:
    install_module()
    names = {'__file__': job['path']}
    with open(job['path'], 'rb') as source:
        exec(compile(source.read(), job['path'], 'exec'), names)
    format_entry = names.get('format_changelog_entry', format_changelog_entry)
    options = types.SimpleNamespace(**job['options'])
    commits = job['commits']
    entries = [format_entry(describe(commit), options, last_commit=commit is commits[-1]) for commit in commits]
    send(entries=[[entry] if entry and isinstance(entry, str) else list(entry or []) for entry in entries])
except (Exception, SystemExit) as error:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == job['path']]
    send(error='%s%s: %s' % ('line %d: ' % lines[-1] if lines else '', type(error).__name__, error))
`;
