import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { findLicences } from '../src/script/init/licences.ts';
import { findCopyrights } from '../src/script/init/notices.ts';

const comment = (text: string) => text.replace(/^/gm, '# ');

test.each([
  ['Copyright 2019, 2020\n    The Example Society\n', ['2019, 2020 The Example Society']],
  ['Copyright (C) 2019 One\n          2020 Two\nIt tidies logs.', ['2019 One', '2020 Two']],
  ['Copyright 2019 Dev One\n     <one@example.org>', ['2019 Dev One <one@example.org>']],
  ['Copyright 2019 One\nAll rights reserved.', ['2019 One']],
  ['Copyright 2019 One      #\n                #', ['2019 One']],
  ['__copyright__ = "Copyright 2019 One"', ['2019 One']],
  ['Copyright 2019 One "Ace"', ['2019 One "Ace"']],
  ['© 2018 - 2023 One', ['2018 - 2023 One']],
  ['(C) 2005 One\n    (C) 2010 Two', ['2005 One', '2010 Two']],
  ['SPDX-FileCopyrightText: 2021 One <one\\@example.org>', ['2021 One <one@example.org>']],
  ['Copyright © dev one', ['dev one']],
  ['Copyright: Dev One, 2007', ['Dev One, 2007']],
  ['Copyright (C) YEAR HOLDER\nCopyright: This file is in the public domain.\n(c) the third case', []],
])('the holders in %j', (text, holders) => {
  expect(findCopyrights(comment(text))).toEqual(holders);
});

test.each([
  ['SPDX-License-Identifier: GPL-2.0-or-later OR MIT', ['GPL-2+', 'Expat']],
  ['under the GNU General Public\nLicense; either version 3, or (at your option)\nany later version.', ['GPL-3+']],
  ['under the GNU Lesser General Public License version 2.1.', ['LGPL-2.1']],
  ['License: GPLv2', ['GPL-2']],
  ['Licensed under the Apache License, Version 2.0', ['Apache-2.0']],
  ['under the same terms as\nPerl itself.', ['Artistic', 'GPL-1+']],
  [
    'Redistribution and use in source and binary forms\n\nendorse or promote\n\nPOSSIBILITY OF SUCH DAMAGE.',
    ['BSD-3-clause'],
  ],
  ['License: GPLv2\n\nParts are under the MIT license.', []],
  ['Licensed under the GPL, version 2 or above.', ['GPL-2+']],
  ['under version 2 (only) of the GNU General Public License', ['GPL-2']],
  ['Permission is hereby granted, free of charge, for any dealings\nin the software.', ['Expat']],
  ['Released under the terms of the Artistic License 2.0', ['Artistic-2.0']],
  ['under the Artistic License 2.0 or the LGPL-2.1', []],
  ['under the 2-Clause BSD license', ['BSD-2-clause']],
  ['This script is in the public domain.', ['public-domain']],
  ['Use it as you like.', []],
])('the licences in %j', (text, names) => {
  expect(findLicences(comment(text)).map(({ name }) => name)).toEqual(names);
});

test.each([
  [
    '#!/bin/sh\nVERSION=1\nsay() { echo "$(xz --version) cvs"; }\ncase $1 in\n zip) say | sed 1d; absent-tool ;;\nesac\n' +
      'cat <<EOF\nquilt push\nEOF\nif command -v rsync; then rsync a b; fi\n',
    /^Depends: \$\{misc:Depends\}, xz-utils\nRecommends: rsync$/m,
    'absent-tool',
  ],
  [
    '#!/usr/bin/perl\nour $VERSION = 1;\nuse strict;\nuse File::Temp;\nuse Dpkg::Version;\nuse Absent::Module;\n',
    /^Depends: .*perl:Depends\}, libdpkg-perl$/m,
    'Absent::Module',
  ],
  [
    '#!/usr/bin/python3\n__version__ = "1"\nimport os, sys, absent\nfrom dateutil.parser import parse\n',
    /^Depends: .*python3:any, python3-dateutil$/m,
    'absent',
  ],
  [
    '#!/bin/sh\nVERSION=1\n. /usr/share/debconf/confmodule\ncase `absent` in\n a) [ -x "`which xz`" ] && xz ;;\nesac\n',
    /^Depends: \$\{misc:Depends\}, debconf\nRecommends: xz-utils$/m,
    'absent',
  ],
  ['#!/usr/bin/env absentlua\nVERSION = 1\n', /^Depends: \$\{misc:Depends\}$/m, 'absentlua'],
])('--init finds the dependencies of %j', async (script, fields, unknown) => {
  const box = sandbox();
  box.write('tidy', script);
  box.sh('git init -q foo');
  box.cd('foo');
  const { stderr } = await box.gbp('import-orig', '--script', '--init', '--no-pristine-tar', '../tidy');
  expect(box.sh('cat debian/control')).toMatch(fields);
  expect(stderr).toContain(`Depends lacks it: ${unknown}\n`);
});

test('the manual page of a script named .pl is not taken for Polish', async () => {
  const box = sandbox();
  box.write('tidy.pl', '#!/usr/bin/perl\nour $VERSION = 1;\n\n=head1 NAME\n\ntidy - Tidy logs\n');
  box.sh('git init -q foo');
  box.cd('foo');
  await box.gbp('import-orig', '--script', '--init', '--no-pristine-tar', '../tidy.pl');
  box.sh('debian/rules execute_after_dh_auto_build override_dh_installman');
  expect(box.sh('find debian/tidy.pl -type f')).toBe('debian/tidy.pl/usr/share/man/man1/tidy.pl.1');
});
