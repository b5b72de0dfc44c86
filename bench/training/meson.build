executable(
  'train',
  files('main.c', 'prices.c', 'priors.c'),
  dependencies: fractile_internal_dep,
  build_by_default: false,
)
