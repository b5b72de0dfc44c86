test(
  'format',
  executable(
    'test-format',
    files('test_alpha.c', 'test_coder.c', 'test_resample.c'),
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
