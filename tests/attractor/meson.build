attractor_tests = files(
  'systems.c',
  'test_fit_shape.c',
  'test_fit_signal.c',
  'test_ifsm.c',
  'test_methods.c',
  'test_parse.c',
  'test_render.c',
  'test_signal_parse.c',
)
test(
  'attractor',
  executable('test-attractor', attractor_tests, dependencies: test_deps),
  env: compute_env,
  depends: comma_locale,
  kwargs: test_options,
)
