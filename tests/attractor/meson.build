test(
  'attractor',
  executable(
    'test-attractor',
    files('systems.c', 'test_methods.c', 'test_parse.c', 'test_render.c'),
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
