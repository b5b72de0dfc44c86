test(
  'codec',
  executable(
    'test-codec',
    files(
      'fixture.c',
      'test_api.c',
      'test_colours.c',
      'test_convergence.c',
      'test_copies.c',
      'test_damage.c',
      'test_golden.c',
      'test_memory.c',
      'test_round_trip.c',
      'test_scale.c',
      'test_targets.c',
      'test_tiles.c',
      'test_tune.c',
    ),
    link_args: ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc'],
    dependencies: test_deps,
  ),
  kwargs: test_options,
)
