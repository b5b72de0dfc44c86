library_sources += files(
  'decoder.c',
  'priors.c',
  'report.c',
  'rule.c',
  'surface.c',
  'symbols.c',
  'syntax.c',
  'tabulate.c',
)
encoder_sources += files(
  'encoder.c',
  'fit.c',
  'gradient.c',
  'marquardt.c',
  'points.c',
  'specimen.c',
  'types.c',
  'window.c',
)
