attractor_tests = files('systems.c', 'test_methods.c', 'test_parse.c', 'test_render.c')
test(
  'attractor',
  executable('test-attractor', attractor_tests, dependencies: test_deps),
  env: compute_env,
  depends: comma_locale,
  kwargs: test_options,
)
