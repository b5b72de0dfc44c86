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
      'test_threads.c',
    ),
    link_args: ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free'],
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
