# For .ci/emulate. It needs only the library, so that it can be cross-built.
executable(
  'digest',
  files('../support/patterns.c', 'digest.c'),
  include_directories: include_directories('..'),
  dependencies: fractile_internal_dep,
  build_by_default: false,
)
