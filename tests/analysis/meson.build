test(
  'analysis',
  executable(
    'test-analysis',
    files('noisy.c', 'test_analyze.c', 'test_compare.c', 'test_denoise.c', 'test_score.c'),
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
