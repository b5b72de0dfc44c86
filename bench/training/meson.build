executable(
  'fit-priors',
  'fit_priors.c',
  dependencies: fractile_internal_dep,
  build_by_default: false,
)
