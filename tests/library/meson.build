test(
  'library',
  executable(
    'test-library',
    files('fixture.c', 'test_into.c'),
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
