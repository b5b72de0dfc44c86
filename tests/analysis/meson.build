test(
  'analysis',
  executable(
    'test_analysis',
    files('test_compare.c'),
    c_args: test_args,
    include_directories: test_includes,
    dependencies: test_deps,
  ),
)
