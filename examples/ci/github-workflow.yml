# Set the variable GBP_TS_DEB to the address at which you keep gbp-ts-standalone_VERSION_amd64.deb.
on: [push, pull_request]
jobs:
  snapshot:
    runs-on: ubuntu-24.04
    env: { GBP_TS_DEB: '${{ vars.GBP_TS_DEB }}' }
    steps:
      - uses: actions/checkout@v4
      - run: curl -fsSL -o /tmp/gbp-ts.deb "$GBP_TS_DEB" && sudo apt-get install -y --no-install-recommends /tmp/gbp-ts.deb
      - run: gbp-ts snapshot --install-deps --dist=noble --output-dir=packages
      - uses: actions/upload-artifact@v4
        with: { name: packages, path: packages }
