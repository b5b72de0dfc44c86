test(
  'library',
  executable(
    'test-library',
    files(
      'fixture.c',
      'test_bounds.c',
      'test_hosts.c',
      'test_into.c',
      'test_progress.c',
      'test_rows.c',
      'test_threads.c',
    ),
    link_args: ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free'],
    dependencies: test_deps,
  ),
  kwargs: test_options,
)

# The threaded tests once more, without Criterion, for ThreadSanitizer.
executable(
  'test-threads',
  files(
    '../support/context.c',
    '../support/images.c',
    '../support/patterns.c',
    'fixture.c',
    'plain/main.c',
    'test_progress.c',
    'test_threads.c',
  ),
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  include_directories: include_directories('..', 'plain'),
  dependencies: [fractile_internal_dep, test_png_dep],
  build_by_default: false,
)
