const days = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/**
 * A trailer's date, as `date -R` prints it.
 * @param zone Minutes east of UTC.
 */
export function formatChangelogDate(seconds: number, zone = 0): string {
  const date = new Date((seconds + zone * 60) * 1000);
  const day = [twoDigits(date.getUTCDate()), months[date.getUTCMonth()], date.getUTCFullYear()].join(' ');
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()].map(twoDigits).join(':');
  const offset = twoDigits(Math.trunc(Math.abs(zone) / 60)) + twoDigits(Math.abs(zone) % 60);
  return `${days[date.getUTCDay()] ?? ''}, ${day} ${time} ${zone < 0 ? '-' : '+'}${offset}`;
}

/** The seconds since 1970 of a trailer's date, or nothing if it is not one. */
export function parseChangelogDate(text: string): number | undefined {
  const [, day = '', name = '', year, time = '', zone = ''] =
    /^(?:\w+,\s*)?(\d{1,2})\s+(\w+)\s+(\d{4})\s+(\d{1,2}:\d\d:\d\d)\s+([-+]\d{4})$/.exec(text) ?? [];
  const month = months.findIndex((known) => known.toLowerCase() === name.toLowerCase()) + 1;
  const iso = `${year ?? ''}-${twoDigits(month)}-${day.padStart(2, '0')}T${time.padStart(8, '0')}`;
  const milliseconds = Date.parse(`${iso}${zone.slice(0, 3)}:${zone.slice(3)}`);
  return month === 0 || Number.isNaN(milliseconds) ? undefined : milliseconds / 1000;
}
