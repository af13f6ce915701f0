packages:
  - packages/*
  - e2e
  - testkit
  - tools

# These ship prebuilt binaries, which load without their install scripts.
allowBuilds:
  bufferutil: false
  esbuild: false
  msgpackr-extract: false
  nx: false
