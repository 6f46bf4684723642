const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const weekdays = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const zoneHours = {
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  CET: 1,
  CEST: 2,
  BST: 1,
  EET: 2,
  EEST: 3,
  JST: 9,
};

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function zoneMinutes(text: string): number {
  const [, sign, hours, minutes] = /([-+])(\d\d):?(\d\d)?(?!\d)/.exec(text) ?? [];
  if (sign) return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes ?? 0));
  return 60 * (Object.entries(zoneHours).find(([name]) => text.split(/\W/).includes(name))?.[1] ?? 0);
}

function calendarDay(text: string): [year: number, month: number, day: number] {
  const iso = /(\d{4})[-/](\d\d?)[-/](\d\d?)/.exec(text);
  if (iso) return [Number(iso[1]), Number(iso[2]) - 1, Number(iso[3])];
  const month = months.findIndex((name) => text.toLowerCase().includes(name.toLowerCase()));
  return [Number(/(?<![-+\d])\d{4}\b/.exec(text)?.[0]), month, Number(/\b\d\d?(?!\d)/.exec(text)?.[0])];
}

/** Reads a mail's, git's or an ISO date, and gives it as git stores it. A date without a zone is in UTC. */
export function parseDate(field: string): string | undefined {
  const text = field.slice(0, 100);
  const time = /(\d\d?):([0-5]\d)(?::([0-5]\d))?/.exec(text);
  const afterTime = time ? text.slice(time.index + time[0].length) : '';
  const [year, month, day] = calendarDay(text.slice(0, time?.index) + afterTime);
  const local = new Date(Date.UTC(year, month, day, ...[1, 2, 3].map((part) => Number(time?.[part] ?? 0))));
  const zone = zoneMinutes(afterTime);
  const seconds = local.getTime() / 1000 - zone * 60;
  const real = local.getUTCFullYear() === year && local.getUTCMonth() === month && local.getUTCDate() === day;
  if (!real || seconds < 0 || Math.abs(zone) > 14 * 60) return undefined;
  return `${seconds} ${zone < 0 ? '-' : '+'}${twoDigits(Math.trunc(Math.abs(zone) / 60))}${twoDigits(Math.abs(zone) % 60)}`;
}

/** Turns git's `1704067200 +0100` into `Mon, 1 Jan 2024 01:00:00 +0100`. */
export function formatDate(stored: string): string {
  const [seconds, zone = '+0000'] = stored.split(' ');
  const local = new Date((Number(seconds) + zoneMinutes(zone) * 60) * 1000);
  const day = [local.getUTCDate(), months[local.getUTCMonth()], local.getUTCFullYear()].join(' ');
  const time = [local.getUTCHours(), local.getUTCMinutes(), local.getUTCSeconds()].map(twoDigits).join(':');
  return `${weekdays[local.getUTCDay()] ?? ''}, ${day} ${time} ${zone}`;
}
