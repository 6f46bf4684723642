# Set the variable GBP_TS_DEB to the address at which you keep gbp-ts-standalone_VERSION_amd64.deb.
snapshot:
  image: debian:bookworm
  script:
    - apt-get update && apt-get install -y --no-install-recommends ca-certificates curl
    - curl -fsSL -o /tmp/gbp-ts.deb "$GBP_TS_DEB"
    - apt-get install -y --no-install-recommends /tmp/gbp-ts.deb
    - gbp-ts snapshot --install-deps --dist=bookworm --output-dir=packages
  artifacts:
    paths: [packages]
