test(
  'projected',
  executable(
    'test-projected',
    files('random_code.c', 'test_codec.c', 'test_fitting.c', 'test_surface.c', 'test_syntax.c'),
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
